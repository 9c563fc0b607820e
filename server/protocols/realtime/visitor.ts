import { TablereadError } from '../../runtime/errors.ts';
import type { Item } from '../../schema/conversation/item.ts';
import type { RealtimeItem } from '../../schema/realtime/items.ts';
import type {
  RealtimeError,
  RealtimeResponse,
  ServerEventBody,
} from '../../schema/realtime/server-events.ts';
import type { Session } from '../../schema/realtime/session.ts';
import type { ParsedEvent, ParsedEventOf } from './parse-event.ts';
import { UNCHOSEN } from './session-settings.ts';

const MAX_LINE_CHARACTERS = 4000;

/** Failures of the link, the server or the visitor's own event. Any other may tell how the character is made. */
const OPEN_ERROR_CODES = new RegExp(
  `^(${[
    'busy|forbidden|unauthorized|server_shutting_down|share_.+|conversation_.+',
    'invalid_(json|event|type|audio)|(unknown|missing_required)_parameter|unsupported_content_type',
    'audio_too_long|input_audio_buffer_.+|item_.+|response_cancel_not_active',
  ].join('|')})$`,
);
/** An `invalid_value` elsewhere is about the character's models. */
const OPEN_PARAMS =
  /^(type$|audio$|audio_end_ms$|content_index$|seed$|item|response|session\.(output_|audio\.\w+\.(format|turn_)))/;

const OPEN_EVENTS = new RegExp(
  `^(${[
    'input_audio_buffer\\..+',
    'output_audio_buffer\\..+',
    'conversation\\.item\\.(truncated|input_audio_transcription\\.(delta|completed))',
    'response\\.(content_part|output_text|output_audio|output_audio_transcript)\\..+',
    'rate_limits\\.updated',
    'tableread\\.(words|emotion|partial_transcript|overlap|turn_joined)',
  ].join('|')})$`,
);

function forbidden(param: string): TablereadError {
  return new TablereadError('forbidden', `A demo link allows talking only, so '${param}' is refused.`, {
    status: 403,
    param,
  });
}

function allowOnly(fields: object | null | undefined, path: string, keys: string[]): void {
  const other = Object.keys(fields ?? {}).find((key) => !keys.includes(key));
  if (other) throw forbidden(`${path}.${other}`);
}

function isDialogue(item: Item | RealtimeItem | undefined): boolean {
  return item !== undefined && 'role' in item && item.role !== 'system';
}

/** Throws for anything but talking. Whatever is not named here is refused. */
export function admitFromVisitor(
  event: ParsedEvent,
  findItem: (id: string) => Item | undefined,
): ParsedEvent {
  switch (event.type) {
    case 'input_audio_buffer.append':
    case 'input_audio_buffer.commit':
    case 'input_audio_buffer.clear':
    case 'output_audio_buffer.clear':
    case 'response.cancel':
    case 'conversation.item.truncate':
      return event;
    case 'conversation.item.retrieve':
      if (!isDialogue(findItem(event.item_id))) throw forbidden('item_id');
      return event;
    case 'response.create':
      allowOnly(event.response, 'response', ['output_modalities', 'metadata']);
      return event;
    case 'conversation.item.create':
      return admitLine(event);
    case 'session.update':
      return admitUpdate(event);
    default:
      throw forbidden(event.type);
  }
}

function admitLine(event: ParsedEventOf<'conversation.item.create'>): ParsedEvent {
  const { item } = event;
  if (event.previous_item_id) throw forbidden('previous_item_id');
  if (item.type !== 'message') throw forbidden('item.type');
  if (item.role !== 'user') throw forbidden('item.role');
  const [part, ...others] = item.content;
  if (!part || others.length > 0 || part.type === 'input_image') throw forbidden('item.content');
  const text = 'text' in part ? part.text : (part.transcript ?? '');
  if (text.length > MAX_LINE_CHARACTERS) {
    const message = `A line may have at most ${MAX_LINE_CHARACTERS} characters.`;
    throw new TablereadError('invalid_value', message, { param: 'item.content' });
  }
  return event;
}

function admitUpdate(event: ParsedEventOf<'session.update'>): ParsedEvent {
  const { session } = event;
  const input = session.audio?.input;
  allowOnly(session, 'session', ['type', 'output_modalities', 'audio']);
  allowOnly(input, 'session.audio.input', ['format', 'turn_detection']);
  allowOnly(session.audio?.output, 'session.audio.output', ['format']);
  if (!input?.turn_detection) return event;
  // Whatever a visitor asks for, detection is switched on as the character has it.
  const audio = { ...session.audio, input: { ...input, turn_detection: {} } };
  return { ...event, session: { ...session, audio } };
}

/** The event as a visitor may see it, if at all. Whatever is not named here is withheld. */
export function showToVisitor(event: ServerEventBody): ServerEventBody | undefined {
  switch (event.type) {
    case 'error':
    case 'conversation.item.input_audio_transcription.failed':
      return { ...event, error: hideCause(event.error) };
    case 'session.created':
    case 'session.updated':
      return { ...event, session: hideSetup(event.session) };
    case 'response.created':
    case 'response.done':
      return { ...event, response: hideWork(event.response) };
    case 'conversation.item.added':
    case 'conversation.item.done':
    case 'conversation.item.retrieved':
    case 'response.output_item.added':
    case 'response.output_item.done':
      return isDialogue(event.item) ? event : undefined;
    case 'tableread.conversation':
      return { ...event, items: event.items.filter(isDialogue) };
    default:
      return OPEN_EVENTS.test(event.type) ? event : undefined;
  }
}

function hideCause(error: RealtimeError): RealtimeError {
  const isOpen =
    error.code === 'invalid_value' ? OPEN_PARAMS.test(error.param ?? '') : OPEN_ERROR_CODES.test(error.code);
  if (isOpen) return error;
  const message = 'The character could not answer. Please try again.';
  return { type: 'server_error', code: 'character_unavailable', message, event_id: error.event_id };
}

function hideSetup(session: Session): Session {
  const { input, output } = session.audio;
  return {
    ...session,
    model: UNCHOSEN,
    instructions: '',
    temperature: null,
    tools: [],
    tool_choice: 'auto',
    audio: {
      input: { ...input, transcription: input.transcription && {} },
      output: { format: output.format, voice: UNCHOSEN, speed: 1 },
    },
  };
}

function hideWork(response: RealtimeResponse): RealtimeResponse {
  const details = response.status_details;
  return {
    ...response,
    status_details: details && { ...details, error: details.error && hideCause(details.error) },
    output: response.output.filter(isDialogue),
    audio: { output: { ...response.audio.output, voice: UNCHOSEN } },
    usage: null,
  };
}
