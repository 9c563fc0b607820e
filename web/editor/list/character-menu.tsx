import { Columns2, Copy, Download, Ellipsis, MessagesSquare, Trash2 } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { CompareDialog } from '../../inspector/compare-dialog.tsx';
import { navigate } from '../../shell/router.tsx';
import { Button, ConfirmDialog, IconButton, Menu, toastError } from '../../ui/index.ts';
import { deleteCharacter, duplicateCharacter, exportCharacter } from './library.ts';

export function CharacterMenu({ id, name }: { id: string; name: string }): ReactNode {
  const [dialog, setDialog] = useState<'compare' | 'delete'>();
  const close = (): void => setDialog(undefined);
  return (
    <>
      <Button size="small" variant="ghost" icon={Columns2} onClick={() => setDialog('compare')}>
        Compare
      </Button>
      <Menu
        trigger={<IconButton icon={Ellipsis} label="Character actions" />}
        items={[
          { label: 'Read conversations', icon: MessagesSquare, onSelect: () => navigate('/conversations') },
          { label: 'Duplicate', icon: Copy, onSelect: () => duplicateCharacter(id).catch(toastError) },
          { label: 'Export', icon: Download, onSelect: () => exportCharacter(id).catch(toastError) },
          { label: 'Delete', icon: Trash2, danger: true, onSelect: () => setDialog('delete') },
        ]}
      />
      {dialog === 'compare' && <CompareDialog characterId={id} onClose={close} />}
      <ConfirmDialog
        open={dialog === 'delete'}
        title={`Delete ${name}?`}
        action="Delete"
        onConfirm={() => deleteCharacter(id).catch(toastError)}
        onClose={close}
      >
        Its demo links stop working, and this cannot be undone. Export it first to keep a copy.
      </ConfirmDialog>
    </>
  );
}
