import { type FormEvent, type ReactNode, useState } from 'react';
import { useAction } from '../../api/use-action.ts';
import { Button, Dialog, Field, Input } from '../../ui/index.ts';
import { showTab } from '../editor-view.ts';
import { createCharacter } from './library.ts';

export function NewCharacterDialog({ onClose }: { onClose(): void }): ReactNode {
  const [name, setName] = useState('');
  const create = useAction(async (event: FormEvent) => {
    event.preventDefault();
    await createCharacter({ name: name.trim() });
    showTab('profile');
    onClose();
  });
  return (
    <Dialog title="New character" onClose={onClose}>
      <form className="stack" onSubmit={create.run}>
        <Field label="Name" hint="You can change it later." error={create.error?.message}>
          <Input maxLength={200} value={name} onChange={(event) => setName(event.target.value)} />
        </Field>
        <div className="row form-actions">
          <Button onClick={onClose}>Cancel</Button>
          <Button type="submit" variant="primary" disabled={!name.trim()} busy={create.busy}>
            Create
          </Button>
        </div>
      </form>
    </Dialog>
  );
}
