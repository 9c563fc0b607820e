import type { StoreApi } from 'zustand/vanilla';
import type { Link } from './link.ts';
import type { SessionActions, SessionSettings, SessionState } from './state.ts';

type SettingsActions = Pick<SessionActions, 'updateSettings' | 'updateStaging'>;

const isGroup = (value: unknown): value is SessionSettings =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** Lists are replaced whole, and so is a group whose `type` changes. */
function merge(base: SessionSettings, change: SessionSettings): SessionSettings {
  const merged = { ...base };
  for (const [key, value] of Object.entries(change)) {
    const old = base[key];
    merged[key] =
      isGroup(old) && isGroup(value) && (value.type ?? old.type) === old.type ? merge(old, value) : value;
  }
  return merged;
}

/** Keeps the designer's settings and staging in force on every connection. */
export function createSettings(store: StoreApi<SessionState>, link: Link): SettingsActions {
  const undo = new Map<string, Partial<SessionState>>();
  let nextId = 0;

  function send(event: { type: string }, ifRefused: Partial<SessionState>): void {
    if (store.getState().status !== 'connected') return;
    const id = `settings_${nextId++}`;
    undo.set(id, ifRefused);
    link.send({ ...event, event_id: id });
  }

  const settingsEvent = (settings: SessionSettings) => ({
    type: 'session.update',
    session: { type: 'realtime', ...settings },
  });

  link.onEvent((event) => {
    if (event.type === 'error') store.setState(undo.get(event.error.event_id ?? '') ?? {});
    if (event.type !== 'tableread.conversation') return;
    undo.clear();
    const { settings, staging } = store.getState();
    if (Object.keys(settings).length > 0) send(settingsEvent(settings), { settings: {} });
    if (Object.keys(staging).length > 0)
      send({ type: 'tableread.staging.update', ...staging }, { staging: {} });
  });

  return {
    updateSettings(change) {
      const { settings } = store.getState();
      store.setState({ settings: merge(settings, change) });
      send(settingsEvent(change), { settings });
    },
    updateStaging(change) {
      const { staging } = store.getState();
      store.setState({ staging: { ...staging, ...change } });
      send({ type: 'tableread.staging.update', ...change }, { staging });
    },
  };
}
