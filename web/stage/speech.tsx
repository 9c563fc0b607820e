import type { CSSProperties, ReactNode } from 'react';
import { useStore } from 'zustand';
import type { CharacterLine, PlayerLine } from '../session/lines.ts';
import type { Session } from '../session/session.ts';
import type { Talk } from '../session/talk.ts';
import { Face } from './face.tsx';
import './speech.css';

const METER_RANGE_DB = 55;

export function PlayerBubble({ line }: { line: PlayerLine }): ReactNode {
  return (
    <div className="player-line" data-speaker="player" aria-busy={line.pending}>
      {line.images.map((image) => (
        <img key={image} src={image} alt="Shown to the character" />
      ))}
      <span dir="auto">{line.text || (line.pending && '…')}</span>
    </div>
  );
}

/** A reply, whose words light up as the voice reaches them. */
export function Caption({ line, session }: { line: CharacterLine; session: Session }): ReactNode {
  const heard = useStore(session.voice.store, ({ itemIds, awaitedId, captionEnd }) => {
    const place = itemIds.indexOf(line.id);
    if (place < 0) return line.id === awaitedId && !line.interrupted ? 0 : line.text.length;
    return place === 0 ? captionEnd : 0;
  });
  return (
    <p
      className="caption"
      dir="auto"
      data-speaker="character"
      data-interrupted={line.interrupted || undefined}
    >
      <span data-heard>{line.text.slice(0, heard)}</span>
      <span className="muted">{line.text.slice(heard)}</span>
    </p>
  );
}

export function LiveFace({
  session,
  name,
  portrait,
}: {
  session: Session;
  name: string;
  portrait?: string;
}): ReactNode {
  const emotion = useStore(session.store, (state) => state.emotion);
  const viseme = useStore(session.voice.store, (voice) => voice.viseme);
  return <Face name={name} portrait={portrait} emotion={emotion} viseme={viseme} />;
}

export function LevelMeter({ talk }: { talk: Talk }): ReactNode {
  const tenths = useStore(talk.store, ({ level }) =>
    Math.round(10 * Math.max(0, 1 + (20 * Math.log10(level)) / METER_RANGE_DB)),
  );
  return (
    <span
      className="level-meter"
      data-level={tenths}
      style={{ '--level': tenths / 10 } as CSSProperties}
      aria-hidden
    >
      <i />
      <i />
      <i />
      <i />
      <i />
    </span>
  );
}
