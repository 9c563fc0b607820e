import { Pencil, Trash2 } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { api } from '../api/client.ts';
import { ConfirmDialog, IconButton, toastError } from '../ui/index.ts';
import { refreshProviders } from './refresh.ts';

interface RowActionsProps {
  name: string;
  onEdit?(): void;
  /** What to DELETE, and what the user is told first. */
  removal?: { path: string; consequence: string };
}

export function RowActions({ name, onEdit, removal }: RowActionsProps): ReactNode {
  const [confirming, setConfirming] = useState(false);
  return (
    <div className="row providers-end">
      {onEdit && <IconButton size="small" icon={Pencil} label={`Edit ${name}`} onClick={onEdit} />}
      {removal && (
        <IconButton size="small" icon={Trash2} label={`Remove ${name}`} onClick={() => setConfirming(true)} />
      )}
      {removal && confirming && (
        <ConfirmDialog
          title={`Remove ${name}?`}
          action="Remove"
          onClose={() => setConfirming(false)}
          onConfirm={() => api.delete(removal.path).then(refreshProviders, toastError)}
        >
          {removal.consequence}
        </ConfirmDialog>
      )}
    </div>
  );
}
