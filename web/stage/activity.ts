import { useStore } from 'zustand';
import type { Session } from '../session/session.ts';
import type { Talk } from '../session/talk.ts';

/** What the studio's stage and the demo page both pass to the parts that they share. */
export interface Players {
  session: Session;
  talk: Talk;
}

export const ACTIVITY_LABELS = {
  connecting: 'Connecting…',
  reconnecting: 'Reconnecting…',
  closed: 'Disconnected',
  speaking: 'Speaking',
  hearing: 'Hearing you',
  thinking: 'Thinking…',
  listening: 'Listening',
  ready: 'Ready',
};

export type Activity = keyof typeof ACTIVITY_LABELS;

export function useActivity({ session, talk }: Players): Activity {
  const status = useStore(session.store, (state) => state.status);
  const hearing = useStore(session.store, (state) => state.hearing);
  const thinking = useStore(
    session.store,
    (state) =>
      state.activeTurnId !== null || state.outgoing.length > 0 || Object.keys(state.partials).length > 0,
  );
  const speaking = useStore(session.voice.store, (voice) => voice.itemIds.length > 0);
  const holding = useStore(talk.store, (state) => state.holding && state.microphone === 'on');
  const listening = useStore(talk.store, (state) => state.microphone === 'on' && state.mode === 'hands_free');
  if (status !== 'connected') return status === 'idle' ? 'connecting' : status;
  if (speaking) return 'speaking';
  if (hearing || holding) return 'hearing';
  if (thinking) return 'thinking';
  return listening ? 'listening' : 'ready';
}
