import { Switch as RadixSwitch } from 'radix-ui';
import { type ComponentProps, createContext, type ReactNode, useContext, useId } from 'react';

const ControlContext = createContext<{ id?: string; 'aria-describedby'?: string; 'aria-invalid'?: boolean }>(
  {},
);

interface FieldProps {
  label: ReactNode;
  hint?: ReactNode;
  error?: string;
  className?: string;
  children: ReactNode;
}

/** Labels the one Input, TextArea or Select inside it. */
export function Field({ label, hint, error, className = '', children }: FieldProps): ReactNode {
  const id = useId();
  const note = error || hint;
  const control = {
    id,
    'aria-describedby': note ? `${id}-note` : undefined,
    'aria-invalid': error ? true : undefined,
  };
  return (
    <div className={`field ${className}`}>
      <label className="field-label" htmlFor={id}>
        {label}
      </label>
      <ControlContext value={control}>{children}</ControlContext>
      {note && (
        <div id={`${id}-note`} className="field-hint" role={error ? 'alert' : undefined}>
          {note}
        </div>
      )}
    </div>
  );
}

export function Input({ className = '', ...rest }: ComponentProps<'input'>): ReactNode {
  return <input className={`input ${className}`} {...useContext(ControlContext)} {...rest} />;
}

export function TextArea({ className = '', ...rest }: ComponentProps<'textarea'>): ReactNode {
  return <textarea className={`input ${className}`} rows={3} {...useContext(ControlContext)} {...rest} />;
}

interface SelectProps<T extends string> extends Omit<ComponentProps<'select'>, 'value'> {
  value: T;
  options: readonly (T | { value: T; label: string; disabled?: boolean })[];
  onValueChange(value: T): void;
}

export function Select<T extends string>({
  options,
  onValueChange,
  className = '',
  ...rest
}: SelectProps<T>): ReactNode {
  return (
    <select
      className={`input ${className}`}
      onChange={(event) => onValueChange(event.target.value as T)}
      {...useContext(ControlContext)}
      {...rest}
    >
      {options.map((entry) => {
        const option = typeof entry === 'string' ? { value: entry, label: entry, disabled: false } : entry;
        return (
          <option key={option.value} value={option.value} disabled={option.disabled}>
            {option.label}
          </option>
        );
      })}
    </select>
  );
}

interface SwitchProps {
  label: ReactNode;
  checked: boolean;
  disabled?: boolean;
  onCheckedChange(checked: boolean): void;
}

export function Switch({ label, ...rest }: SwitchProps): ReactNode {
  const id = useId();
  return (
    <div className="row">
      <RadixSwitch.Root id={id} className="switch" {...rest}>
        <RadixSwitch.Thumb className="switch-thumb" />
      </RadixSwitch.Root>
      <label htmlFor={id}>{label}</label>
    </div>
  );
}

interface SliderProps {
  label: string;
  value: number;
  min: number;
  max: number;
  step?: number;
  disabled?: boolean;
  format?(value: number): string;
  onValueChange(value: number): void;
}

export function Slider({ label, format = String, onValueChange, ...rest }: SliderProps): ReactNode {
  const id = useId();
  return (
    <div className="field">
      <div className="row">
        <label className="field-label grow" htmlFor={id}>
          {label}
        </label>
        <span className="field-hint">{format(rest.value)}</span>
      </div>
      <input
        id={id}
        className="slider"
        type="range"
        aria-valuetext={format(rest.value)}
        onChange={(event) => onValueChange(event.target.valueAsNumber)}
        {...rest}
      />
    </div>
  );
}
