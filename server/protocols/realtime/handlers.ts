import { TablereadError } from '../../runtime/errors.ts';
import { createAudioReader, fromBase64, readRecording } from './audio-format.ts';
import { invalidValue } from './errors.ts';
import { soleRecordingOf, type Transcriber, toNewItem, toWireItem } from './items.ts';
import type { Link } from './link.ts';
import type { Microphone } from './microphone.ts';
import type { Noted, ParsedEvent, ParsedEventOf } from './parse-event.ts';
import type { Relay } from './relay.ts';
import { createResponseRequests, type Report } from './response-requests.ts';
import { toSettings } from './session-settings.ts';
import { createToolResultAnswers } from './tool-results.ts';

export type Handlers = {
  [Type in ParsedEvent['type']]: (event: Noted<ParsedEventOf<Type>>, report: Report) => void | Promise<void>;
};

/** Client to conversation. The next frame waits for a handler's promise, so none waits for a whole turn. */
export function createHandlers(link: Link, relay: Relay, microphone: Microphone): Handlers {
  const { conversation, session, speaker, send } = link;
  const inputFormat = () => session.current.audio.input.format;
  const transcriber: Transcriber = {
    read: (base64) => readRecording(fromBase64(base64, 'item.content.audio'), inputFormat()),
    transcribe: (audio) => conversation.transcribe(audio),
  };
  const responses = createResponseRequests(link, relay, transcriber);
  const toolResults = createToolResultAnswers(link);
  let readAudio = createAudioReader(inputFormat());
  let isRunningUtilities = false;

  return {
    async 'session.update'({ session: change, ignored }) {
      await microphone.settled();
      const formatBefore = JSON.stringify(inputFormat());
      await session.update({ ...change, ignored });
      if (JSON.stringify(inputFormat()) !== formatBefore) readAudio = createAudioReader(inputFormat());
      send({ type: 'session.updated', session: session.current });
    },

    'input_audio_buffer.append': ({ audio }, report) =>
      microphone.append(readAudio(fromBase64(audio, 'audio')), report),
    async 'input_audio_buffer.commit'() {
      await conversation.listener.commit();
      readAudio = createAudioReader(inputFormat());
    },
    async 'input_audio_buffer.clear'() {
      await conversation.listener.clear();
      readAudio = createAudioReader(inputFormat());
      send({ type: 'input_audio_buffer.cleared' });
    },

    async 'conversation.item.create'({ item, previous_item_id }, report) {
      const after = previous_item_id === 'root' ? null : (previous_item_id ?? undefined);
      const recording = soleRecordingOf(item);
      if (recording) await conversation.addAudio(await transcriber.read(recording), { id: item.id, after });
      else await conversation.addItem(await toNewItem(item, transcriber), after);
      if (item.type === 'function_call_output') toolResults.onResult(report);
    },
    'conversation.item.retrieve'({ item_id }) {
      const item = conversation.findItem(item_id);
      const message = `There is no item '${item_id}'.`;
      if (!item) throw new TablereadError('item_retrieve_invalid_item_id', message, { param: 'item_id' });
      send({ type: 'conversation.item.retrieved', item: toWireItem(item) });
    },
    async 'conversation.item.delete'({ item_id }) {
      await conversation.deleteItem(item_id);
      send({ type: 'conversation.item.deleted', item_id });
    },
    async 'conversation.item.truncate'({ item_id, content_index, audio_end_ms }) {
      await conversation.truncate(item_id, { audioMs: audio_end_ms });
      send({ type: 'conversation.item.truncated', item_id, content_index, audio_end_ms });
    },

    async 'response.create'({ response, ignored }, report) {
      if (response?.conversation !== 'none' && toolResults.takeOver()) return;
      await responses.create({ ...response, ignored }, report);
    },
    'response.cancel': ({ response_id }) => responses.cancel(response_id ?? undefined),
    'output_audio_buffer.clear'() {
      if (speaker) return speaker.clear();
      throw invalidValue('type', 'Only a WebRTC call has an output buffer. Send conversation.item.truncate.');
    },

    'tableread.trigger': ({ name, parameters, by_designer }, report) =>
      responses.trigger({ name, parameters }, by_designer, report),
    async 'tableread.staging.update'({ player_id, scene_id, mood, profile, context }) {
      await conversation.configure(
        toSettings({ playerId: player_id, sceneId: scene_id, mood, profile, context }),
      );
      await session.update({});
    },
    'tableread.utilities.run'({ names, context }, report) {
      if (isRunningUtilities) throw new TablereadError('busy', 'The last utilities are still running.');
      isRunningUtilities = true;
      conversation
        .runUtilities(names, context && { context: { ...conversation.settings.context, ...context } })
        .finally(() => {
          isRunningUtilities = false;
        })
        .then((results) => send({ type: 'tableread.utilities', results }), report);
    },
  };
}
