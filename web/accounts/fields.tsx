import type { ReactNode } from 'react';
import { type AccountRole, passwordSchema } from '../../server/schema/api/accounts.ts';
import { Field, Input, Select } from '../ui/index.ts';

export const ROLE_OPTIONS = [
  { value: 'designer', label: 'Designer' },
  { value: 'admin', label: 'Admin' },
] as const;

interface FieldProps<Value> {
  value: Value;
  onChange(value: Value): void;
}

export function RoleField({ value, onChange }: FieldProps<AccountRole>): ReactNode {
  return (
    <Field label="Role" hint="A designer writes and talks to characters. An admin also manages the server.">
      <Select options={ROLE_OPTIONS} value={value} onValueChange={onChange} />
    </Field>
  );
}

export function NewPasswordField({
  label,
  value,
  onChange,
}: FieldProps<string> & { label: string }): ReactNode {
  const minLength = passwordSchema.minLength ?? undefined;
  return (
    <Field label={label} hint={`At least ${minLength} characters.`}>
      <Input
        type="password"
        autoComplete="new-password"
        required
        minLength={minLength}
        value={value}
        onChange={(event) => onChange(event.target.value)}
      />
    </Field>
  );
}
