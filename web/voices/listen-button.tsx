import { Play, Square } from 'lucide-react';
import { type ReactNode, useEffect, useRef, useState } from 'react';
import { api } from '../api/client.ts';
import { Button, IconButton, toastError } from '../ui/index.ts';
import { withProfile } from './voice-api.ts';

export const SAMPLE_LINE = 'You have come a long way. Sit by the fire, and tell me what you saw on the road.';

export interface Audition {
  voiceId: string;
  text?: string;
  profile?: string;
  tuning?: { pitch: number; speed: number };
}

/** One voice plays at a time, whichever button started it. */
let playing = new AbortController();

async function play(
  { profile, text, ...voice }: Audition,
  signal: AbortSignal,
  onStart: () => void,
): Promise<void> {
  const request = { ...voice, text: text?.trim() || SAMPLE_LINE, audioConfig: { audioEncoding: 'WAV' } };
  const { audioContent } = await api.post<{ audioContent: string }>(
    withProfile('/tts/v1/voice', profile),
    request,
    { signal },
  );
  const audio = new Audio(`data:audio/wav;base64,${audioContent}`);
  const over = new Promise((resolve) => {
    audio.onpause = resolve;
  });
  signal.addEventListener('abort', () => audio.pause());
  await audio.play();
  onStart();
  await over;
}

/** With a `name`, it is an icon that a screen reader calls "Listen to" that name. */
export function ListenButton({ name, ...audition }: Audition & { name?: string }): ReactNode {
  const [state, setState] = useState<'idle' | 'loading' | 'playing'>('idle');
  const mine = useRef<AbortController>(undefined);
  useEffect(() => () => mine.current?.abort(), []);

  async function toggle(): Promise<void> {
    playing.abort();
    if (state !== 'idle') return;
    playing = new AbortController();
    mine.current = playing;
    const { signal } = playing;
    setState('loading');
    await play(audition, signal, () => setState('playing')).catch(
      (error) => signal.aborted || toastError(error),
    );
    setState('idle');
  }

  const props = { icon: state === 'idle' ? Play : Square, onClick: toggle, 'data-state': state };
  if (name) return <IconButton {...props} label={state === 'idle' ? `Listen to ${name}` : `Stop ${name}`} />;
  return <Button {...props}>{state === 'idle' ? 'Listen' : 'Stop'}</Button>;
}
