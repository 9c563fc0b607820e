import type { LoggedEvent, WireEvent } from './state.ts';

export const MAX_LOGGED_EVENTS = 2000;

let nextIndex = 0;

function elide(key: string, value: unknown): unknown {
  return key === 'image_url' && typeof value === 'string' ? `<${value.length} characters of image>` : value;
}

export function logEvent(
  log: LoggedEvent[],
  direction: LoggedEvent['direction'],
  sent: { type: string },
): LoggedEvent[] {
  let event = sent as WireEvent;
  if (event.type === 'response.output_audio.delta')
    event = { ...event, delta: `<${String(event.delta).length} characters of audio>` };
  else if (event.item) event = JSON.parse(JSON.stringify(event, elide));
  const turn = (event.response ?? event.trace) as { id?: string } | undefined;
  const turnId = (event.response_id as string | undefined) ?? turn?.id;
  return [
    ...log.slice(1 - MAX_LOGGED_EVENTS),
    { index: nextIndex++, direction, at: Date.now(), turnId, event },
  ];
}
