import { createStore, useStore } from 'zustand';
import type { Trace } from '../../server/schema/trace.ts';
import { INITIAL_STATE, type SessionActions, type SessionState } from './state.ts';

const store = createStore<SessionState>(() => INITIAL_STATE);

function notConnected(): never {
  throw new Error('The stage is not connected.');
}

/** The studio's one conversation. It outlives every page. */
export const session: SessionActions & { store: typeof store } = {
  store,
  open: (characterId) => store.setState({ characterId }),
  selectTurn: (selectedTurnId) => store.setState({ selectedTurnId }),
  newConversation: notConnected,
  resume: notConnected,
  send: notConnected,
  sendText: notConnected,
  sendTrigger: notConnected,
  updateStaging: notConnected,
  updateSettings: notConnected,
  onEvent: () => () => {},
};

export function useSession<T>(selector: (state: SessionState) => T): T {
  return useStore(session.store, selector);
}

export function selectedTrace({ traces, selectedTurnId }: SessionState): Trace | undefined {
  return traces.find(({ id }) => id === selectedTurnId) ?? traces.at(-1);
}
