import { type FormEvent, lazy, type ReactNode, useId, useState } from 'react';
import { useAction } from '../api/use-action.ts';
import { showInEditor } from '../editor/editor-view.ts';
import { Banner, Boundary, Button, Dialog, Field, Input } from '../ui/index.ts';
import { addScenario } from './library.ts';
import './scenarios.css';

const ScenarioEditor = lazy(() => import('./scenario-editor.tsx'));

interface NewScenarioProps {
  title: string;
  description?: string;
  characterId: string;
  text: string;
  onClose(): void;
}

export function NewScenarioDialog({ characterId, text: firstText, ...dialog }: NewScenarioProps): ReactNode {
  const [name, setName] = useState('');
  const [text, setText] = useState(firstText);
  const path = `new-scenario/${useId().replace(/\W/g, '')}`;
  const save = useAction(async (event: FormEvent) => {
    event.preventDefault();
    await addScenario(characterId, name.trim() || 'scenario', text);
    dialog.onClose();
    showInEditor(characterId, 'tests');
  });

  return (
    <Dialog size="wide" {...dialog}>
      <form className="stack" onSubmit={save.run}>
        <Field label="Name">
          <Input value={name} placeholder="scenario" onChange={(event) => setName(event.target.value)} />
        </Field>
        <div className="fill scenario-draft">
          <Boundary>
            <ScenarioEditor path={path} text={text} onChange={setText} />
          </Boundary>
        </div>
        {save.error && <Banner tone="danger">{save.error.message}</Banner>}
        <div className="row form-actions">
          <Button onClick={dialog.onClose}>Cancel</Button>
          <Button type="submit" variant="primary" busy={save.busy}>
            Save
          </Button>
        </div>
      </form>
    </Dialog>
  );
}
