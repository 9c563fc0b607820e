import { ChevronRight, Plus, Trash2 } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { Button, IconButton, Input, Section } from '../../ui/index.ts';
import { keyed } from '../keyed.ts';

const PAGE_ROWS = 50;
const SEARCH_FROM_ROWS = 9;

interface RowListProps<T> {
  title: string;
  description: ReactNode;
  /** What one row is called, in lower case. */
  noun: string;
  rows: readonly T[];
  onChange(rows: T[]): void;
  create(): T;
  summarise(row: T): { title: string; detail: string; badges?: ReactNode };
  children(row: T, replace: (row: T) => void): ReactNode;
}

/** A list whose rows open one at a time, so that thousands of them stay quick. */
export function RowList<T>({
  title,
  description,
  noun,
  rows,
  onChange,
  create,
  summarise,
  children,
}: RowListProps<T>): ReactNode {
  const [open, setOpen] = useState<number>();
  const [search, setSearch] = useState('');
  const [limit, setLimit] = useState(PAGE_ROWS);
  const wanted = search.trim().toLowerCase();
  const found = keyed(rows).filter(
    ([index, row]) =>
      !wanted ||
      index === open ||
      JSON.stringify(Object.values(row as object))
        .toLowerCase()
        .includes(wanted),
  );

  function add(): void {
    onChange([...rows, create()]);
    setOpen(rows.length);
  }

  function remove(index: number): void {
    onChange(rows.toSpliced(index, 1));
    setOpen(undefined);
  }

  return (
    <Section
      title={title}
      description={description}
      actions={
        <Button icon={Plus} onClick={add}>
          Add {noun}
        </Button>
      }
    >
      {(rows.length >= SEARCH_FROM_ROWS || search) && (
        <Input
          type="search"
          aria-label={`Search ${title.toLowerCase()}`}
          placeholder="Search"
          value={search}
          onChange={(event) => setSearch(event.target.value)}
        />
      )}
      {found.length === 0 ? (
        <p className="rows-empty muted">{rows.length === 0 ? 'None yet.' : 'Nothing holds that text.'}</p>
      ) : (
        <ul className="rows">
          {found
            .filter(([index], place) => place < limit || index === open)
            .map(([index, row]) => {
              const summary = summarise(row);
              const name = summary.title || `New ${noun}`;
              return (
                <li key={index}>
                  <div className="row rows-head">
                    <button
                      type="button"
                      className="plain-button row grow"
                      aria-expanded={index === open}
                      onClick={() => setOpen(index === open ? undefined : index)}
                    >
                      <ChevronRight aria-hidden />
                      <span className="truncate rows-title">{name}</span>
                      <span className="grow truncate muted">{summary.detail}</span>
                      {summary.badges}
                    </button>
                    <IconButton
                      size="small"
                      icon={Trash2}
                      label={`Remove ${name}`}
                      onClick={() => remove(index)}
                    />
                  </div>
                  {index === open && (
                    <div className="stack rows-body" ref={focusFirstField}>
                      {children(row, (changed) => onChange(rows.with(index, changed)))}
                    </div>
                  )}
                </li>
              );
            })}
        </ul>
      )}
      {found.length > limit && (
        <Button onClick={() => setLimit(limit + PAGE_ROWS)}>Show more ({found.length - limit} left)</Button>
      )}
    </Section>
  );
}

function focusFirstField(body: HTMLElement | null): void {
  body?.querySelector<HTMLElement>('input, textarea')?.focus();
  body?.scrollIntoView({ block: 'nearest' });
}
