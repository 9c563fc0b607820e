import type { TurnEvent } from '../../conversation/events.ts';
import type { Packets } from './packets.ts';

/**
 * Clients pair each `AUDIO` with the `TEXT` before it, but a turn writes faster than it speaks.
 * So a sentence is held until its voice begins, or the turn ends.
 */
export function pairTextWithAudio(packets: Pick<Packets, 'text' | 'audio'>): (event: TurnEvent) => void {
  const held: { text: string; start: number }[] = [];
  let written = 0;
  let voiced = 0;

  function releaseBefore(position: number): void {
    const count = held.findLastIndex(({ start }) => start < position) + 1;
    for (const { text } of held.splice(0, count)) packets.text(text);
  }

  return (event) => {
    if (event.type === 'text') {
      if (event.delta.trim()) held.push({ text: event.delta.trim(), start: written });
      written += event.delta.length;
    } else if (event.type === 'audio') {
      const reached = event.words.at(-1)?.text_end;
      // Audio that comes ahead of its timings belongs to the first text that is not yet voiced.
      releaseBefore(reached ?? voiced + 1);
      voiced = reached ?? voiced;
      packets.audio(event.audio);
    } else if (event.type === 'message_done') {
      releaseBefore(written);
    }
  };
}
