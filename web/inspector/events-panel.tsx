import { ArrowDown, ArrowUp } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { LoggedEvent } from '../session/state.ts';
import { selectedTrace, useSession } from '../session/studio-session.ts';
import { CopyButton, Empty, Input, Switch } from '../ui/index.ts';

const SHOWN_EVENTS = 500;
const TURN_ENDINGS = ['response.done', 'rate_limits.updated'];

/** From just after the turn before ended, so that the line which started this one is included. */
function eventsOfTurn(events: LoggedEvent[], turnId: string): LoggedEvent[] {
  const first = events.findIndex((logged) => logged.turnId === turnId);
  if (first < 0) return [];
  const start = events.slice(0, first).findLastIndex(({ event }) => TURN_ENDINGS.includes(event.type)) + 1;
  return events.slice(start, events.findLastIndex((logged) => logged.turnId === turnId) + 1);
}

function EventRow({
  logged: { direction, at, event },
  originMs,
}: {
  logged: LoggedEvent;
  originMs: number;
}): ReactNode {
  const [open, setOpen] = useState(false);
  const Arrow = direction === 'sent' ? ArrowUp : ArrowDown;
  return (
    <details onToggle={({ currentTarget }) => setOpen(currentTarget.open)}>
      <summary className="row mono" data-direction={direction}>
        <Arrow role="img" aria-label={direction} />
        <span className="grow truncate">{event.type}</span>
        <span className="muted">+{Math.round(at - originMs)} ms</span>
      </summary>
      {open && <pre className="prose-block">{JSON.stringify(event, null, 2)}</pre>}
    </details>
  );
}

export function EventsPanel(): ReactNode {
  const events = useSession((state) => state.events);
  const trace = useSession(selectedTrace);
  const [everything, setEverything] = useState(false);
  const [filter, setFilter] = useState('');
  const scope = trace && !everything ? eventsOfTurn(events, trace.id) : events;
  const shown = scope.filter(({ event }) => event.type.includes(filter.trim())).slice(-SHOWN_EVENTS);
  return (
    <div className="events panel">
      <div className="row">
        <Input
          className="grow"
          type="search"
          aria-label="Filter events by type"
          placeholder="Filter by type"
          value={filter}
          onChange={(event) => setFilter(event.target.value)}
        />
        <Switch label="All turns" checked={everything} onCheckedChange={setEverything} />
        <CopyButton size="small" text={shown.map(({ event }) => JSON.stringify(event)).join('\n')} />
      </div>
      {shown.length === 0 && <Empty title="No events">Only the latest events of this tab are kept.</Empty>}
      {shown.map((logged) => (
        <EventRow key={logged.index} logged={logged} originMs={scope[0]?.at ?? 0} />
      ))}
    </div>
  );
}
