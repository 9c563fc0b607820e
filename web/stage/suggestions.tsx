import type { ReactNode } from 'react';
import { useStore } from 'zustand';
import type { Session } from '../session/session.ts';

/** Things to say. Those already said move to the end. */
export function Suggestions({ session, lines }: { session: Session; lines: string[] }): ReactNode {
  const items = useStore(session.store, (state) => state.items);
  const closed = useStore(session.store, (state) => state.status === 'closed');
  const saidAt = (line: string): number =>
    items.findLastIndex((item) => item.kind === 'message' && item.text === line);
  if (lines.length === 0 || closed) return null;
  return (
    <ul
      className="suggestions"
      aria-label="Things to say"
      onWheel={({ currentTarget, deltaY }) => currentTarget.scrollBy(deltaY, 0)}
    >
      {[...new Set(lines)]
        .sort((a, b) => saidAt(a) - saidAt(b))
        .map((line) => (
          <li key={`${line} ${saidAt(line)}`}>
            <button type="button" onClick={() => session.sendText(line)}>
              {line}
            </button>
          </li>
        ))}
    </ul>
  );
}
