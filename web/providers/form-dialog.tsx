import type { FormEvent, ReactNode } from 'react';
import { useAction } from '../api/use-action.ts';
import { Banner, Button, Dialog } from '../ui/index.ts';
import { refreshProviders } from './refresh.ts';

interface FormDialogProps {
  title: string;
  description?: string;
  action?: string;
  onSave(): Promise<unknown>;
  onClose(): void;
  children: ReactNode;
}

/** Stays open, with the reason, when saving fails. */
export function FormDialog({ action = 'Save', onSave, children, ...dialog }: FormDialogProps): ReactNode {
  const save = useAction(async (event: FormEvent) => {
    event.preventDefault();
    await onSave();
    refreshProviders();
    dialog.onClose();
  });
  return (
    <Dialog {...dialog}>
      <form className="stack" onSubmit={save.run}>
        {children}
        {save.error && <Banner tone="danger">{save.error.message}</Banner>}
        <div className="row providers-end">
          <Button onClick={dialog.onClose}>Cancel</Button>
          <Button type="submit" variant="primary" busy={save.busy}>
            {action}
          </Button>
        </div>
      </form>
    </Dialog>
  );
}
