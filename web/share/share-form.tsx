import { Link2 } from 'lucide-react';
import { type FormEvent, type ReactNode, useState } from 'react';
import { type CreateShareBody, createShareSchema } from '../../server/schema/api/shares.ts';
import { useAction } from '../api/use-action.ts';
import { Banner, Button, Field, Input, Select } from '../ui/index.ts';

const DEFAULTS = createShareSchema.parse({});

const CAPS = [
  { name: 'max_turns', label: 'Turns in all' },
  { name: 'max_turns_per_visitor', label: 'Turns a visitor' },
  { name: 'max_visitors', label: 'Visitors at once' },
  { name: 'max_daily_tokens', label: 'Tokens a day' },
] as const;

const EXPIRIES = [
  { value: '1', label: 'In a day' },
  { value: '7', label: 'In a week' },
  { value: '30', label: 'In 30 days' },
  { value: '90', label: 'In 90 days' },
  { value: '', label: 'Never' },
];

const numberOrNull = (text: FormDataEntryValue | null): number | null => (text ? Number(text) : null);

export function ShareForm({
  version,
  create,
}: {
  version: number;
  create(body: CreateShareBody): Promise<void>;
}): ReactNode {
  const [follows, setFollows] = useState('frozen');
  const [expiry, setExpiry] = useState(String(DEFAULTS.expires_in_days));
  const creation = useAction(create);

  const submit = (event: FormEvent<HTMLFormElement>): void => {
    event.preventDefault();
    const form = new FormData(event.currentTarget);
    void creation.run({
      label: String(form.get('label')),
      passcode: String(form.get('passcode')) || undefined,
      follow_latest: follows === 'latest',
      expires_in_days: numberOrNull(expiry),
      ...Object.fromEntries(CAPS.map(({ name }) => [name, numberOrNull(form.get(name))])),
    });
  };

  return (
    <form className="stack" onSubmit={submit}>
      <div className="share-fields">
        <Field label="Label">
          <Input name="label" maxLength={200} placeholder="Who it is for" />
        </Field>
        <Field label="Version">
          <Select
            value={follows}
            onValueChange={setFollows}
            options={[
              { value: 'frozen', label: `Frozen at version ${version}` },
              { value: 'latest', label: 'Always the latest' },
            ]}
          />
        </Field>
        <Field label="Expires">
          <Select value={expiry} options={EXPIRIES} onValueChange={setExpiry} />
        </Field>
        <Field label="Passcode">
          <Input name="passcode" maxLength={200} placeholder="None" autoComplete="off" />
        </Field>
        {CAPS.map(({ name, label }) => (
          <Field key={name} label={label}>
            <Input
              name={name}
              type="number"
              min={1}
              defaultValue={DEFAULTS[name] ?? ''}
              placeholder="No cap"
            />
          </Field>
        ))}
      </div>
      {creation.error && <Banner tone="danger">{creation.error.message}</Banner>}
      <div>
        <Button type="submit" variant="primary" icon={Link2} busy={creation.busy}>
          Create link
        </Button>
      </div>
    </form>
  );
}
