import { Pencil, Plus, Trash2 } from 'lucide-react';
import { type FormEvent, type ReactNode, useState } from 'react';
import type { WorldDocument, WorldList } from '../../server/schema/api.ts';
import { ApiError, api } from '../api/client.ts';
import { useAction } from '../api/use-action.ts';
import { useResource } from '../api/use-resource.ts';
import {
  Banner,
  Button,
  ConfirmDialog,
  Dialog,
  IconButton,
  Input,
  Loaded,
  Section,
  toastError,
} from '../ui/index.ts';

const SHOWN_ROWS = 100;
const SEARCH_FROM_ROWS = 9;

export interface CollectionKind<T> {
  path: string;
  title: string;
  description: string;
  /** What one document is called, in lower case. */
  noun: string;
  blank: T;
  isComplete(value: T): boolean;
  summarise(value: T): [title: string, detail: string];
  Fields(props: { value: T; onChange(value: T): void }): ReactNode;
}

const pathOf = (collection: string, id: string): string => `${collection}/${encodeURIComponent(id)}`;

function EditDialog<T>({
  kind,
  stored,
  onClose,
}: {
  kind: CollectionKind<T>;
  stored?: WorldDocument<T>;
  onClose(): void;
}): ReactNode {
  const [value, setValue] = useState<T>(stored ?? kind.blank);
  const save = useAction(async (event: FormEvent, overwrite: boolean = false) => {
    event.preventDefault();
    if (!stored) await api.post(kind.path, value);
    else
      await api.put(pathOf(kind.path, stored.id), value, {
        headers: overwrite ? {} : { 'if-match': String(stored.revision) },
      });
    onClose();
  });
  const conflict = save.error instanceof ApiError && save.error.status === 409;
  return (
    <Dialog size="wide" title={`${stored ? 'Edit' : 'New'} ${kind.noun}`} onClose={onClose}>
      <form className="stack" onSubmit={save.run}>
        <kind.Fields value={value} onChange={setValue} />
        {save.error && (
          <Banner
            tone="danger"
            action={
              conflict && (
                <Button size="small" onClick={(event) => save.run(event, true)}>
                  Overwrite
                </Button>
              )
            }
          >
            {conflict
              ? `This ${kind.noun} was changed elsewhere after you opened it. Cancel to see that change, or overwrite it.`
              : save.error.message}
          </Banner>
        )}
        <div className="row form-actions">
          <Button onClick={onClose}>Cancel</Button>
          <Button type="submit" variant="primary" disabled={!kind.isComplete(value)} busy={save.busy}>
            Save
          </Button>
        </div>
      </form>
    </Dialog>
  );
}

export function Collection<T>({ kind }: { kind: CollectionKind<T> }): ReactNode {
  const list = useResource<WorldList<T>>(kind.path);
  const [editing, setEditing] = useState<{ stored?: WorldDocument<T> }>();
  const [deleting, setDeleting] = useState<WorldDocument<T>>();
  const [search, setSearch] = useState('');
  const all = list.data?.documents ?? [];
  const found = all.filter((stored) =>
    kind.summarise(stored).join(' ').toLowerCase().includes(search.trim().toLowerCase()),
  );

  return (
    <Section
      title={kind.title}
      description={kind.description}
      actions={
        <Button icon={Plus} onClick={() => setEditing({})}>
          Add {kind.noun}
        </Button>
      }
    >
      {(all.length >= SEARCH_FROM_ROWS || search) && (
        <Input
          type="search"
          aria-label={`Search ${kind.title.toLowerCase()}`}
          placeholder="Search"
          value={search}
          onChange={(event) => setSearch(event.target.value)}
        />
      )}
      <Loaded resource={list}>
        {() =>
          found.length === 0 ? (
            <p className="rows-empty muted">{all.length === 0 ? 'None yet.' : 'Nothing holds that text.'}</p>
          ) : (
            <ul className="rows">
              {found.slice(0, SHOWN_ROWS).map((stored) => {
                const [title, detail] = kind.summarise(stored);
                return (
                  <li key={stored.id} className="row rows-head">
                    <span className="truncate rows-title">{title}</span>
                    <span className="grow truncate muted">{detail}</span>
                    <code className="muted" title="Its id, for games">
                      id {stored.id}
                    </code>
                    <IconButton
                      size="small"
                      icon={Pencil}
                      label={`Edit ${title}`}
                      onClick={() => setEditing({ stored })}
                    />
                    <IconButton
                      size="small"
                      icon={Trash2}
                      label={`Delete ${title}`}
                      onClick={() => setDeleting(stored)}
                    />
                  </li>
                );
              })}
            </ul>
          )
        }
      </Loaded>
      {found.length > SHOWN_ROWS && (
        <p className="small muted">And {found.length - SHOWN_ROWS} more. Search to find them.</p>
      )}
      {editing && (
        <EditDialog
          kind={kind}
          stored={editing.stored}
          onClose={() => {
            setEditing(undefined);
            list.reload();
          }}
        />
      )}
      {deleting && (
        <ConfirmDialog
          title={`Delete this ${kind.noun}?`}
          action="Delete"
          onClose={() => setDeleting(undefined)}
          onConfirm={() => api.delete(pathOf(kind.path, deleting.id)).then(list.reload, toastError)}
        >
          “{kind.summarise(deleting)[0]}” goes for every character. This cannot be undone.
        </ConfirmDialog>
      )}
    </Section>
  );
}
