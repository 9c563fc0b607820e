import type { ReactNode } from 'react';

/** The time alone for today, and with the date before that. */
export function Time({ iso }: { iso: string }): ReactNode {
  const date = new Date(iso);
  const today = date.toDateString() === new Date().toDateString();
  return (
    <time dateTime={iso} title={date.toLocaleString()}>
      {date.toLocaleString([], { dateStyle: today ? undefined : 'medium', timeStyle: 'short' })}
    </time>
  );
}
