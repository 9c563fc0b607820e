import { RotateCcw } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { StoredCharacter, VersionList } from '../../../server/schema/api.ts';
import { useResource } from '../../api/use-resource.ts';
import { Badge, Button, ConfirmDialog, Loaded, Select, Switch, toast, toastError } from '../../ui/index.ts';
import { characterPath, contentOf, restoreVersion } from '../draft/open-drafts.ts';
import { useDraftState } from '../draft/use-draft.ts';
import { Time } from '../time.tsx';
import { usePages } from '../use-pages.ts';
import { CharacterDiff } from './character-diff.tsx';
import { describeVersion, groupSittings } from './sittings.ts';

const COMPARISONS = [
  { value: 'earlier', label: 'What it changed' },
  { value: 'latest', label: 'What restoring it would change' },
] as const;

function VersionDiff({
  characterId,
  from,
  to,
}: {
  characterId: string;
  from: number;
  to: number;
}): ReactNode {
  const before = useResource<StoredCharacter>(`${characterPath(characterId)}/versions/${from}`);
  const after = useResource<StoredCharacter>(`${characterPath(characterId)}/versions/${to}`);
  return (
    <Loaded resource={before}>
      {(older) => (
        <Loaded resource={after}>
          {(newer) => <CharacterDiff before={contentOf(older)} after={contentOf(newer)} />}
        </Loaded>
      )}
    </Loaded>
  );
}

export function HistoryTab({ characterId }: { characterId: string }): ReactNode {
  const { first, pages, loadOlder } = usePages<VersionList>(`${characterPath(characterId)}/versions`);
  const hasDraft = useDraftState(({ remote }) => remote.revision > 0);
  const [everySave, setEverySave] = useState(false);
  const [chosen, setChosen] = useState<number>();
  const [against, setAgainst] = useState('earlier');
  const [confirming, setConfirming] = useState(false);

  const versions = pages.flatMap((page) => page.versions);
  const shown = everySave ? versions : groupSittings(versions).flatMap((group) => group[0] ?? []);
  const place = Math.max(
    0,
    shown.findIndex(({ version }) => version === chosen),
  );
  const [latest = 0, selected = 0] = [shown[0]?.version, shown[place]?.version];
  const earlier =
    shown[place + 1]?.version ??
    pages.at(-1)?.versions.findLast(({ version }) => version < selected)?.version;

  function restore(): void {
    restoreVersion(characterId, selected).then(() => {
      setChosen(undefined);
      toast(`Restored version ${selected}.`);
    }, toastError);
  }

  return (
    <Loaded resource={first}>
      {() => (
        <div className="history">
          <div className="history-list">
            <div className="toolbar row small">
              <Switch label="Every save" checked={everySave} onCheckedChange={setEverySave} />
            </div>
            <ol className="pick-list" aria-label="Versions">
              {shown.map(({ version, changed, author, created_at }) => (
                <li key={version}>
                  <button
                    type="button"
                    aria-current={version === selected}
                    onClick={() => setChosen(version)}
                  >
                    <span className="row">
                      <strong className="grow">Version {version}</strong>
                      {version === latest && <Badge tone="success">Running</Badge>}
                    </span>
                    <span className="truncate small">{describeVersion({ version, changed })}</span>
                    <span className="truncate small muted">
                      <Time iso={created_at} /> · {author.replace(/^user:/, '')}
                    </span>
                  </button>
                </li>
              ))}
              {loadOlder && (
                <li>
                  <Button variant="ghost" onClick={loadOlder}>
                    Show older versions
                  </Button>
                </li>
              )}
            </ol>
          </div>
          <section className="history-diff stack" aria-label="Changes">
            <div className="row">
              <Select aria-label="Show" options={COMPARISONS} value={against} onValueChange={setAgainst} />
              <Button
                icon={RotateCcw}
                disabled={selected === latest && !hasDraft}
                onClick={hasDraft ? () => setConfirming(true) : restore}
              >
                Restore version {selected}
              </Button>
            </div>
            {against === 'latest' ? (
              <VersionDiff characterId={characterId} from={latest} to={selected} />
            ) : earlier ? (
              <VersionDiff characterId={characterId} from={earlier} to={selected} />
            ) : (
              <p className="muted">
                {loadOlder
                  ? 'Show older versions to see what this one changed.'
                  : 'This is the first version.'}
              </p>
            )}
          </section>
          <ConfirmDialog
            open={confirming}
            title="Replace the draft?"
            action="Restore"
            onConfirm={restore}
            onClose={() => setConfirming(false)}
          >
            The draft has errors, so no version holds it. Restoring replaces it.
          </ConfirmDialog>
        </div>
      )}
    </Loaded>
  );
}
