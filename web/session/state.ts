import type { EmotionReading } from '../../server/schema/emotion.ts';
import type { ExtensionClientEvent } from '../../server/schema/extension-events.ts';
import type { Item } from '../../server/schema/item.ts';
import type { Trace } from '../../server/schema/trace.ts';
import type { Trigger } from '../../server/schema/trigger.ts';

export interface WireEvent {
  type: string;
  [field: string]: unknown;
}

export interface LoggedEvent {
  /** Counts up, so it can key a list. */
  index: number;
  direction: 'sent' | 'received';
  /** Milliseconds since the epoch. */
  at: number;
  /** The response that the event names, if any. */
  turnId: string | undefined;
  /** Audio and images are replaced by their size. Microphone frames are left out. */
  event: WireEvent;
}

export type Staging = Omit<Extract<ExtensionClientEvent, { type: 'tableread.staging.update' }>, 'type'>;

/** The `session` of a realtime `session.update`. */
export type SessionSettings = Record<string, unknown>;

/** Something in the transcript that nobody said. */
export type Note = { id: string; afterItemId: string | null; turnId?: string } & (
  | { kind: 'direction' | 'error'; text: string }
  | { kind: 'trigger'; trigger: Trigger; from: 'game' | 'character' }
);

export interface Failure {
  code: string;
  message: string;
}

export interface SessionState {
  status: 'idle' | 'connecting' | 'connected' | 'reconnecting' | 'closed';
  /** Why the status is `closed`. */
  failure: Failure | null;
  characterId: string | null;
  conversationId: string | null;
  scripted: boolean;
  items: Item[];
  notes: Note[];
  /** Oldest first. A resumed conversation's earlier turns are included. */
  traces: Trace[];
  /** The latest raw events, oldest first. */
  events: LoggedEvent[];
  /** Null follows the latest turn. */
  selectedTurnId: string | null;
  /** The turn that the server is still writing. */
  activeTurnId: string | null;
  emotion: EmotionReading | null;
  staging: Staging;
  /** What the designer changed. It is sent again on every connection. */
  settings: SessionSettings;
  /** The whole session, as the server last reported it. */
  serverSession: SessionSettings | null;
}

export const EMPTY_CONVERSATION = {
  conversationId: null,
  failure: null,
  items: [],
  notes: [],
  traces: [],
  events: [],
  selectedTurnId: null,
  activeTurnId: null,
  emotion: null,
  serverSession: null,
} satisfies Partial<SessionState>;

export const INITIAL_STATE: SessionState = {
  ...EMPTY_CONVERSATION,
  status: 'idle',
  characterId: null,
  scripted: false,
  staging: {},
  settings: {},
};

export interface SessionActions {
  /** Talks to this character, resuming this tab's last conversation with it. Null hangs up. */
  open(characterId: string | null): void;
  newConversation(options?: { seed?: number }): void;
  /** Goes on with a stored conversation, such as the result of a rewind. */
  resume(conversationId: string, characterId?: string): void;
  /** Any realtime client event. It waits for the connection. */
  send(event: WireEvent): void;
  /** Interrupts any reply, says the line, and asks for an answer. `images` are data URLs. */
  sendText(text: string, images?: string[]): void;
  sendTrigger(trigger: Trigger): void;
  selectTurn(turnId: string | null): void;
  updateStaging(change: Staging): void;
  /** Merged deeply into `settings`. A change that the server refuses is taken back and shown in the transcript. */
  updateSettings(change: SessionSettings): void;
  /** Gets every server event. Returns the way to stop. */
  onEvent(listener: (event: WireEvent) => void): () => void;
}
