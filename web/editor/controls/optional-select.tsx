import type { ReactNode } from 'react';
import { Field, Select } from '../../ui/index.ts';

export interface OptionalSelectProps {
  label: string;
  hint?: ReactNode;
  /** Names the choice of nothing. */
  unset: string;
  value: string | null | undefined;
  onChange(value: string | undefined): void;
}

/** A value that is not among the options still shows, so that opening a form never changes it. */
export function OptionalSelect({
  label,
  hint,
  unset,
  value,
  options,
  onChange,
}: OptionalSelectProps & { options: readonly (string | { value: string; label: string })[] }): ReactNode {
  const listed =
    !value || options.some((option) => (typeof option === 'string' ? option : option.value) === value);
  return (
    <Field label={label} hint={hint}>
      <Select
        value={value ?? ''}
        options={[{ value: '', label: unset }, ...options, ...(listed ? [] : [value])]}
        onValueChange={(chosen) => onChange(chosen || undefined)}
      />
    </Field>
  );
}
