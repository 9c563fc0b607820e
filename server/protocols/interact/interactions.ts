import { z } from 'zod';
import type { Conversation } from '../../conversation/conversation.ts';
import type { Turn } from '../../conversation/events.ts';
import { TablereadError } from '../../runtime/errors.ts';
import { validate } from '../../runtime/request-body.ts';
import type { Settings } from '../../schema/conversation/settings.ts';
import type { Trace } from '../../schema/conversation/trace.ts';
import { triggerSchema } from '../../schema/conversation/trigger.ts';
import { lineSchema, optional, throwIfFailed, triggerIn } from '../game-client/frames.ts';
import { ignoredField, joinNotes } from '../game-client/ignored.ts';
import { hear } from '../game-client/recording.ts';
import type { AudioBuffer } from './audio-buffer.ts';
import { contextSchema, policyWarnings } from './configuration.ts';
import type { Answer, Envelope } from './envelope.ts';
import type { Setup } from './setup.ts';
import { createEventStream, type EventStream } from './stream.ts';
import { checkUtilityNames, utilityNamesSchema } from './utilities.ts';

/** What the JavaScript and Unity SDKs send to make the character speak first. */
const OPENERS = ['.', '[start conversation]'];

const interactSchema = z.object({
  text: optional(lineSchema.trim()),
  trigger: optional(triggerSchema),
  speakers: optional(z.array(z.unknown())).catch(undefined),
  context: optional(contextSchema),
  on_input: utilityNamesSchema,
  on_input_non_blocking: utilityNamesSchema,
  on_output: utilityNamesSchema,
  audio_output: optional(z.boolean()),
  language_code: optional(z.string().max(35)),
});

type InteractRequest = z.output<typeof interactSchema>;
type Uid = Envelope['uid'];

interface Interaction {
  uid: Uid;
  stream: EventStream;
  turn?: Turn;
  /** Who ended it early. A client that closed the stream takes no further frame on it. */
  endedBy?: 'interrupt' | 'close';
  finished?: Promise<void>;
}

/** A session's interaction streams, of which one runs at a time. */
export interface Interactions {
  /** Resolves once the turn is under way. A failure is reported on the stream. */
  start(uid: Uid, frame: unknown, answer: Answer): Promise<void>;
  interrupt(uid: Uid, atCharacter: number | undefined): Promise<void>;
  /** The client closed the stream. Harmless when it is over. */
  abandon(uid: Uid): Promise<void>;
}

export interface InteractionParts {
  setup: Setup;
  audio: AudioBuffer;
  /** Gives the words for a client, and logs what was unexpected. */
  explain(error: unknown): string;
  debug(message: string): void;
}

export function createInteractions({ setup, audio, explain, debug }: InteractionParts): Interactions {
  let latest: Interaction | undefined;
  let running = false;

  function fail(answer: Answer, error: unknown): void {
    answer('interact', { event: 'interaction_error', error: explain(error) });
    answer('close');
  }

  /** Gives no turn for audio that holds no words. */
  async function beginTurn(
    conversation: Conversation,
    request: InteractRequest,
    stream: EventStream,
  ): Promise<Turn | undefined> {
    const { text, trigger, on_input, on_input_non_blocking, on_output, language_code } = request;
    const settings: Settings = {
      ignored: joinNotes(
        setup.ignored,
        policyWarnings(setup.configuration),
        request.speakers?.length ? [ignoredField('speakers')] : [],
      ),
      context: setup.contextWith(request.context),
      audioOutput: request.audio_output ?? true,
      runUtilities: { on_input, on_input_non_blocking, on_output },
      ...(language_code ? { language: language_code } : {}),
    };
    const options = { settings, onEvent: stream.translate };
    if (trigger) return conversation.sendTrigger(trigger, options);
    if (text)
      return OPENERS.includes(text) ? conversation.respond(options) : conversation.say({ text }, options);

    const line = await hear(conversation, await audio.decode().finally(audio.clear), settings);
    stream.send('transcript', { transcript: line.text });
    return line.text ? conversation.say(line, options) : undefined;
  }

  async function finish(interaction: Interaction, answer: Answer): Promise<void> {
    const { stream, turn } = interaction;
    try {
      const trace = await turn?.done;
      if (trace) throwIfFailed(trace);
      if (trace && setup.configuration.debug && setup.isDesigner) debug(describe(trace));
      if (!interaction.endedBy) await stream.complete();
      stream.send('interaction_complete', {
        interrupted: interaction.endedBy !== undefined,
        warnings: setup.isDesigner
          ? [...policyWarnings(setup.configuration), ...(trace?.decision?.warnings ?? [])]
          : [],
      });
      answer('close');
    } catch (error) {
      fail(answer, error);
    } finally {
      stream.mute();
      running = false;
    }
  }

  async function stop(interaction: Interaction, endedBy: Interaction['endedBy']): Promise<void> {
    interaction.endedBy ??= endedBy;
    interaction.stream.mute();
    interaction.turn?.cancel('client_cancelled');
    await interaction.finished;
  }

  async function admit(frame: unknown): Promise<InteractRequest> {
    if (running) {
      throw new TablereadError(
        'interaction_running',
        'An interaction is running: wait for its close, or interrupt it.',
      );
    }
    const fields = frame as Record<string, unknown>;
    const given = (fields.triggerEvent ?? fields.trigger) ? triggerIn(fields) : undefined;
    const request = validate(interactSchema, { ...fields, trigger: given });
    const { text, trigger, on_input = [], on_input_non_blocking = [], on_output = [] } = request;
    if (text && trigger) throw new TablereadError('invalid_value', 'Send text or a trigger, not both.');
    if (!text && !trigger && audio.isEmpty) {
      throw new TablereadError('no_input', 'There is nothing to answer: send text, or add_audio first.');
    }
    await checkUtilityNames(setup, [...on_input, ...on_input_non_blocking, ...on_output]);
    return request;
  }

  return {
    async start(uid, frame, send) {
      // An error on this uid would end the running stream for the client.
      if (running && latest?.uid === uid) return debug(`Ignored interact: the stream ${uid} is still open.`);
      let interaction: Interaction | undefined;
      const answer: Answer = (kind, fields) => interaction?.endedBy !== 'close' && send(kind, fields);
      try {
        const request = await admit(frame);
        const conversation = await setup.conversation();
        const output = { audioOutput: request.audio_output ?? true, isDesigner: setup.isDesigner };
        interaction = { uid, stream: createEventStream(answer, output) };
        interaction.stream.send('interaction_started', { conversation_id: conversation.id });
        interaction.turn = await beginTurn(conversation, request, interaction.stream);
      } catch (error) {
        return fail(answer, error);
      }
      latest = interaction;
      running = true;
      interaction.finished = finish(interaction, answer);
    },
    async interrupt(uid, atCharacter) {
      if (latest?.uid !== uid)
        throw new TablereadError('invalid_value', 'target_uid is not the latest interaction.');
      await stop(latest, 'interrupt');
      if (atCharacter === undefined) return;
      // Audio arrives faster than it plays, so the stream has often closed by the time the player cuts in.
      const conversation = await setup.conversation();
      const ids = (await latest.turn?.done)?.output_item_ids ?? [];
      const reply = ids.map(conversation.findItem).findLast((item) => item?.kind === 'message');
      if (reply?.kind === 'message' && atCharacter < reply.text.length) {
        await conversation.truncate(reply.id, { characters: atCharacter });
      }
    },
    async abandon(uid) {
      if (running && latest?.uid === uid) await stop(latest, 'close');
    },
  };
}

function describe({ decision, notes }: Trace): string {
  const goals = decision?.goals.map(({ goal, reason }) => `${goal}: ${reason}`) ?? [];
  return [...goals, decision?.source_reason, ...notes.map(({ message }) => message)]
    .filter(Boolean)
    .join('\n');
}
