import type { Pcm } from '../audio/pcm.ts';
import type { TablereadError } from '../runtime/errors.ts';
import type { Character } from '../schema/character/character.ts';
import type { Item, MessageItem, NewItem } from '../schema/conversation/item.ts';
import type { Settings } from '../schema/conversation/settings.ts';
import type { StopReason, UtilityResult } from '../schema/conversation/trace.ts';
import type { Trigger } from '../schema/conversation/trigger.ts';
import type { VariableValues } from '../schema/goals/variables.ts';
import type { Allowance } from './allowance.ts';
import type { ConversationEvent, Turn, TurnOptions } from './events.ts';
import type { ConversationMemory } from './memory/conversation-memory.ts';

/** The microphone's side of a conversation. Calls take effect in the order they are made. */
export interface Listener {
  /** Takes any sample rate. Resolves once the audio has been examined; throws `input_audio_buffer_full`. */
  append(audio: Pcm): Promise<void>;
  /** Makes the buffer a user item and starts no turn. Throws `input_audio_buffer_commit_empty`. */
  commit(): Promise<void>;
  clear(): Promise<void>;
}

/** One player talking to one character. Methods throw TablereadError, with the realtime protocol's codes. */
export interface Conversation {
  readonly id: string;
  /** A short, increasing id, for protocols that want a number. */
  readonly number: number;
  readonly user: string | undefined;
  readonly resumed: boolean;
  /** Names this opening in the store, which refuses the writes of any earlier one. Null until it is first resumed. */
  readonly holder: string | null;
  /** A copy, which costs more the longer the conversation is. */
  readonly items: readonly Item[];
  findItem(id: string): Item | undefined;
  readonly settings: Settings;
  /** The running turn, apart from out-of-band ones. */
  readonly activeTurn: Turn | undefined;
  readonly listener: Listener;

  subscribe(listener: (event: ConversationEvent) => void): () => void;
  /** The character as it is now, and whether it runs without a language model. */
  describe(): Promise<{ character: Character; scripted: boolean }>;
  /** Resolves once the character is compiled, so that a first turn is as quick as any other. */
  warm(): Promise<void>;
  /** Every variable's present value, remembered ones included. */
  variables(): Promise<VariableValues>;
  /** Applied whole or not at all. Each key replaces its old value; undefined clears it. */
  configure(change: Settings): Promise<void>;

  /** `after` is an item's id, or null for the start; the default is the end. Resolves once stored. */
  addItem(item: NewItem, after?: string | null): Promise<Item>;
  /** Adds a user item at once and transcribes it in the background. A turn waits for the transcript. */
  addAudio(audio: Pcm, placement?: { id?: string; after?: string | null }): Promise<MessageItem>;
  deleteItem(id: string): Promise<void>;
  /** Cuts a reply to what was heard. */
  truncate(id: string, heard: { audioMs: number } | { characters: number }): Promise<void>;

  /** Answers the user items that no turn has answered. Throws `conversation_already_has_active_response`. */
  respond(options?: TurnOptions): Turn;
  /** Interrupts any reply, adds the line, and answers it. */
  say(line: { text: string; images?: string[]; audioMs?: number }, options?: TurnOptions): Promise<Turn>;
  /** Waits until no turn is active, then runs a turn, which may be silent. Throws for a wrong `tableread.set`. */
  sendTrigger(trigger: Trigger, options?: TurnOptions & { byDesigner?: boolean }): Promise<Turn>;
  /** From here on, a silence that a goal waits for starts a turn. For a protocol that may speak unasked. */
  watchSilence(): void;
  /** The length in seconds at which the present silence fires a goal, if one waits for it. */
  dueSilence(): Promise<number | null>;
  /** Runs the turn of such a silence without waiting for it, as a replay does. */
  sendSilence(seconds: number, options?: TurnOptions): Promise<Turn>;
  /** Cancels the active turn, if there is one, and resolves once it is done. */
  interrupt(reason?: StopReason): Promise<void>;

  /** These three change nothing, and may run during a turn. */
  transcribe(audio: Pcm, settings?: Settings): Promise<string>;
  renderPrompt(settings?: Settings): Promise<string>;
  runUtilities(names: string[], settings?: Settings): Promise<UtilityResult[]>;
  /** Whether the player is, or sounds about to go on, speaking at the end of this audio. */
  isStillSpeaking(audio: Pcm): Promise<boolean>;

  close(error?: TablereadError): Promise<void>;
}

export interface OpenOptions {
  /** Whose it is. Resuming never crosses owners. */
  owner: string;
  /** The person who is talking. A conversation keeps the user that it began with, and no other can resume it. */
  user?: string;
  protocol: string;
  /** Without one, a blank character follows the client's instructions. Unknown: `character_not_found`. */
  characterId?: string;
  /** Freezes the character. Without it, each turn uses the latest version. */
  characterVersion?: number;
  /** A character that is not stored. It implies `ephemeral`. */
  character?: Character;
  shareId?: string;
  /** An unknown `id` or `number` throws `conversation_not_found`; an unknown `key` starts a conversation with that key. */
  resume?: { id: string } | { number: number } | { key: string };
  seed?: number;
  settings?: Settings;
  /** Nothing is stored. */
  ephemeral?: boolean;
  /** In place of the user's. A conversation that is not stored has none of its own. */
  memory?: ConversationMemory;
  allowance?: Allowance;
}

export interface Conversations {
  /** Resuming closes the older holder, on any node, with `conversation_taken_over`. */
  open(options: OpenOptions): Promise<Conversation>;
  /** Those open on this node. */
  readonly live: ReadonlySet<Conversation>;
  /** Lets running turns finish, for at most `graceMs`, then closes everything with `server_shutting_down`. */
  drain(graceMs: number): Promise<void>;
}
