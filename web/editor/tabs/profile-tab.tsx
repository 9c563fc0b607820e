import type { ReactNode } from 'react';
import { Face } from '../../stage/face.tsx';
import { Button, toastError } from '../../ui/index.ts';
import { TextField } from '../controls/text-fields.tsx';
import { useFilePicker } from '../controls/use-file-picker.tsx';
import { useDraft, useDraftState } from '../draft/use-draft.ts';
import { readPortrait } from '../read-portrait.ts';

export function ProfileTab({ characterId }: { characterId: string }): ReactNode {
  const { edit } = useDraft();
  const { name, intro, portrait, description, motivation, dialogue_style, mood } = useDraftState(
    ({ character }) => character,
  );
  const picker = useFilePicker({
    label: 'Portrait file',
    accept: 'image/*',
    onFiles: ([file]) => file && readPortrait(file).then((image) => edit({ portrait: image }), toastError),
  });
  return (
    <div className="form">
      <div className="profile-head">
        <div className="profile-portrait">
          <Face name={name} portrait={portrait} />
          {picker.input}
          <Button size="small" variant="ghost" onClick={picker.open}>
            {portrait ? 'Change portrait' : 'Add a portrait'}
          </Button>
          {portrait && (
            <Button size="small" variant="ghost" onClick={() => edit({ portrait: undefined })}>
              Remove portrait
            </Button>
          )}
        </div>
        <div className="stack grow">
          <TextField
            label="Name"
            maxLength={200}
            error={name.trim() ? undefined : 'A character needs a name.'}
            value={name}
            onChange={(text) => edit({ name: text })}
          />
          <TextField
            label="Introduction"
            rows={1}
            maxLength={500}
            hint="One line that visitors see before they talk."
            value={intro}
            onChange={(text) => edit({ intro: text })}
          />
        </div>
      </div>
      <TextField
        label="Description"
        rows={4}
        placeholder="Who they are, where they live, what they have been through."
        value={description}
        onChange={(text) => edit({ description: text })}
      />
      <TextField
        label="Motivation"
        rows={2}
        placeholder="What they want from this conversation, and from life."
        value={motivation}
        onChange={(text) => edit({ motivation: text })}
      />
      <TextField
        label="Dialogue style"
        rows={2}
        placeholder="How they talk: pace, habits, words they would never use."
        value={dialogue_style}
        onChange={(text) => edit({ dialogue_style: text })}
      />
      <TextField
        label="Mood"
        maxLength={200}
        hint="How they feel as a conversation starts."
        value={mood}
        onChange={(text) => edit({ mood: text })}
      />
      <p className="small muted">
        Games and scenarios know this character as <code>{characterId}</code>.
      </p>
    </div>
  );
}
