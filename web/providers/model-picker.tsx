import { type ReactNode, useState } from 'react';
import { Field, Input, Select } from '../ui/index.ts';

/** No model name starts with a space. */
const OTHER = ' other';

interface ModelPickerProps {
  label: string;
  models: readonly string[];
  /** What the empty value means. */
  emptyLabel: string;
  value: string;
  onValueChange(value: string): void;
}

/** A list of models, with a way to type one that the list lacks. */
export function ModelPicker({
  label,
  models,
  emptyLabel,
  value,
  onValueChange,
}: ModelPickerProps): ReactNode {
  const [typing, setTyping] = useState(false);
  const listed = value && !typing && !models.includes(value) ? [value, ...models] : models;
  const pick = (picked: string): void => {
    setTyping(picked === OTHER);
    if (picked !== OTHER) onValueChange(picked);
  };
  return (
    <div className="stack grow">
      <Field label={label}>
        <Select
          value={typing ? OTHER : value}
          options={[{ value: '', label: emptyLabel }, ...listed, { value: OTHER, label: 'Another model…' }]}
          onValueChange={pick}
        />
      </Field>
      {typing && (
        <Input
          aria-label={`${label} name`}
          placeholder="The model's name"
          spellCheck={false}
          value={value}
          onChange={(event) => onValueChange(event.target.value.trim())}
        />
      )}
    </div>
  );
}
