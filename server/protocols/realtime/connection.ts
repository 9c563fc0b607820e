import { isDesigner, type Principal } from '../../access/principal.ts';
import { TablereadError, toPublicError } from '../../runtime/errors.ts';
import { newId } from '../../runtime/ids.ts';
import type { ServerEvent, ServerEventBody } from '../../schema/realtime/server-events.ts';
import type { Services } from '../../services.ts';
import type { Opening } from './caller.ts';
import type { Dialect } from './dialect.ts';
import { closeCodeFor, toWireError } from './errors.ts';
import { createHandlers } from './handlers.ts';
import type { Link, Speaker } from './link.ts';
import { createMicrophone, type Microphone } from './microphone.ts';
import { type ParsedEvent, parseEvent, readFrame } from './parse-event.ts';
import { createRelay } from './relay.ts';
import type { Report } from './response-requests.ts';
import { createSessionState, type SessionState } from './session-state.ts';
import { admitFromVisitor, showToVisitor } from './visitor.ts';

/** A WebSocket, or a call's data channel. */
export interface Transport {
  sendJson(event: ServerEvent): void;
  close(code: number, reason: string): void;
}

export interface ConnectionOptions {
  transport: Transport;
  principal: Principal;
  dialect: Dialect;
  opening: Opening;
  createSpeaker?(link: Link): Speaker;
}

export interface Connection {
  readonly microphone: Microphone;
  /** Call it with one frame at a time. It never rejects: a failure is an `error` event. */
  receive(frame: string | Uint8Array): Promise<void>;
  /** Sends a failure that no event caused. */
  report: Report;
  close(): Promise<void>;
}

type Viewer = Pick<Principal, 'role' | 'grant'> | undefined;

function sendTo(transport: Transport, viewer: Viewer, event: ServerEventBody): void {
  // A player must not read the character's prompt and goals.
  if (viewer && !isDesigner(viewer) && event.type === 'tableread.trace') return;
  if (viewer?.role === 'player' && event.type === 'tableread.direction') return;
  const shown = viewer?.role === 'visitor' ? showToVisitor(event) : event;
  if (shown) transport.sendJson({ ...shown, event_id: newId('event') });
}

export function sendError(transport: Transport, viewer: Viewer, error: TablereadError): void {
  sendTo(transport, viewer, { type: 'error', error: toWireError(error) });
}

/** The reason is only a word, since the message may be one that this viewer is not shown. */
export function endWithError(transport: Transport, viewer: Viewer, error: TablereadError): void {
  sendError(transport, viewer, error);
  transport.close(closeCodeFor(error), error.code);
}

function checkDesigner(principal: Principal): void {
  if (isDesigner(principal)) return;
  throw new TablereadError('forbidden', 'This credential may set only the variables that have from_game.', {
    status: 403,
    param: 'by_designer',
  });
}

/** Opens a conversation, announces the session, and translates in both directions. */
export async function openConnection(
  { access, clock, log }: Pick<Services, 'access' | 'clock' | 'log'>,
  { transport, principal, dialect, opening, createSpeaker }: ConnectionOptions,
): Promise<Connection> {
  const conversation = await access.talk(principal, opening.talk);
  let session: SessionState | undefined;
  let isAnnounced = false;
  let endedBy: TablereadError | undefined;
  conversation.subscribe((event) => {
    if (event.type !== 'closed' || !event.error) return;
    endedBy = event.error;
    if (isAnnounced) endWithError(transport, principal, event.error);
  });

  function send(event: ServerEventBody): void {
    if (opening.extensions || !event.type.startsWith('tableread.')) sendTo(transport, principal, event);
  }

  function report(thrown: unknown, clientEventId?: string): void {
    const error = toPublicError(thrown);
    if (error !== thrown) log.error({ err: thrown }, 'realtime event failed');
    send({ type: 'error', error: toWireError(error, clientEventId) });
  }

  try {
    session = await createSessionState(conversation, dialect);
    for (const update of opening.updates) await session.update(update);
    if (endedBy) throw endedBy;
  } catch (error) {
    await conversation.close();
    throw error;
  }

  isAnnounced = true;
  const link: Link = { conversation, session, clock, send };
  link.speaker = createSpeaker?.(link);
  const relay = createRelay(link);
  const microphone = createMicrophone(conversation.listener);
  const handlers = createHandlers(link, relay, microphone);
  conversation.subscribe((event) => (event.type === 'error' ? report(event.error) : relay.forward(event)));

  const { id, user, resumed } = conversation;
  // The results that the character's file gives its tools are not for a client.
  const items = conversation.items.map(({ answered_calls: _, ...item }) => item);
  send({ type: 'session.created', session: session.current });
  send({ type: 'tableread.conversation', id, user, resumed, scripted: session.scripted, items });
  // A character that cannot be loaded is reported by its first turn.
  conversation.variables().then(
    (variables) => Object.keys(variables).length > 0 && send({ type: 'tableread.variables', variables }),
    () => {},
  );
  conversation.watchSilence();

  return {
    microphone,
    report: (error) => report(error),
    close: () => conversation.close(),
    async receive(frame) {
      let clientEventId: string | undefined;
      const reportForEvent: Report = (error) => report(error, clientEventId);
      try {
        const fields = readFrame(frame);
        if (typeof fields.event_id === 'string') clientEventId = fields.event_id.slice(0, 512);
        const parsed = parseEvent(fields, dialect);
        const event = principal.role === 'visitor' ? admitFromVisitor(parsed, conversation.findItem) : parsed;
        if (event.type === 'tableread.trigger' && event.by_designer) checkDesigner(principal);
        // A session's and a response's notes go in with their other settings.
        if (parsed.ignored?.length && !['session.update', 'response.create'].includes(event.type))
          await link.session.update({ ignored: parsed.ignored });
        const handle = handlers[event.type] as (event: ParsedEvent, report: Report) => void | Promise<void>;
        await handle(event, reportForEvent);
      } catch (error) {
        reportForEvent(error);
      }
    },
  };
}
