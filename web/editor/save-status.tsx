import { Check, LoaderCircle } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { Badge, Banner, Button, ConfirmDialog, CopyButton, Dialog, toastError } from '../ui/index.ts';
import { combined, type Resolution } from './draft/draft.ts';
import { pick } from './draft/merge.ts';
import { restoreVersion } from './draft/open-drafts.ts';
import { useDraft, useDraftState } from './draft/use-draft.ts';
import { showTab, useEditorView } from './editor-view.ts';
import { describeProblem, labelFields, placeOf } from './fields.ts';
import { CharacterDiff } from './history/character-diff.tsx';

export function SaveStatus(): ReactNode {
  const { pending, failure, conflicts, remote } = useDraftState((state) => state);
  function status(): ReactNode {
    if (conflicts.length > 0 || failure) return <Badge tone="danger">Not saved</Badge>;
    if (pending)
      return (
        <>
          <LoaderCircle className="spinner" aria-hidden />
          Saving…
        </>
      );
    if (remote.revision > 0) return <Badge tone="warning">Draft kept</Badge>;
    return (
      <>
        <Check aria-hidden />
        Saved as version {remote.version}
      </>
    );
  }
  // Not announced: it changes at every pause in typing, and whatever goes wrong has a banner.
  return (
    <output className="save-status row small muted" aria-label="Save status" aria-live="off">
      {status()}
    </output>
  );
}

function ConflictDialog({ onClose }: { onClose(): void }): ReactNode {
  const draft = useDraft();
  const state = useDraftState((all) => all);
  const mine = Object.values(pick(state.character, state.conflicts));
  const choose = (choice: Resolution) => (): void => {
    void draft.resolve(choice);
    onClose();
  };
  return (
    <Dialog
      size="wide"
      title="Two edits to the same thing"
      description="Red is the text that is saved now, and green is the text in this tab. Whichever you choose, History keeps each side that has no errors."
      onClose={onClose}
      footer={
        <>
          <CopyButton
            label="Copy mine"
            variant="ghost"
            text={mine
              .map((value) => (typeof value === 'string' ? value : JSON.stringify(value)))
              .join('\n\n')}
          />
          <span className="grow" />
          <Button onClick={choose('theirs')}>Take theirs</Button>
          <Button onClick={choose('mine')}>Keep mine</Button>
          {combined(state) && (
            <Button variant="primary" onClick={choose('both')}>
              Keep both
            </Button>
          )}
        </>
      }
    >
      <CharacterDiff before={state.remote.character} after={state.character} fields={state.conflicts} />
    </Dialog>
  );
}

/** Says why the edits are not what runs. It sits at the foot of the editor, so that nothing moves under the cursor. */
export function SaveNotice({ characterId }: { characterId: string }): ReactNode {
  const { flush } = useDraft();
  const { failure, conflicts, remote } = useDraftState((state) => state);
  const tab = useEditorView((view) => view.tab);
  const [dialog, setDialog] = useState<'conflict' | 'discard'>();
  const close = (): void => setDialog(undefined);

  if (conflicts.length > 0)
    return (
      <Banner
        tone="danger"
        action={
          <Button size="small" onClick={() => setDialog('conflict')}>
            Review
          </Button>
        }
      >
        Also changed in another tab, or by someone else: {labelFields(conflicts)}. Saving waits for your
        choice.
        {dialog === 'conflict' && <ConflictDialog onClose={close} />}
      </Banner>
    );
  if (failure)
    return (
      <Banner
        tone="danger"
        action={
          <Button size="small" onClick={flush}>
            Try now
          </Button>
        }
      >
        {failure} Keep this tab open: your edits are here, and saving is tried again.
      </Banner>
    );

  const error = remote.problems.find(({ severity }) => severity === 'error');
  if (!error) return null;
  const place = placeOf(error);
  const listedAbove = place.tab === tab && (error.field === 'goals' || error.field === 'prompt');
  const actions = (
    <>
      {place.tab !== tab && (
        <Button size="small" onClick={() => showTab(place.tab, error)}>
          Show
        </Button>
      )}
      <Button size="small" variant="ghost" onClick={() => setDialog('discard')}>
        Discard draft
      </Button>
    </>
  );
  return (
    <Banner tone="warning" action={actions}>
      Version {remote.version} runs until this draft is mended. {!listedAbove && describeProblem(error)}
      <ConfirmDialog
        open={dialog === 'discard'}
        title="Discard the draft?"
        action="Discard"
        onConfirm={() => restoreVersion(characterId, remote.version).catch(toastError)}
        onClose={close}
      >
        Every edit since version {remote.version} is lost.
      </ConfirmDialog>
    </Banner>
  );
}
