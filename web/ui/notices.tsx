import { CircleAlert, CircleCheck, Info, TriangleAlert, X } from 'lucide-react';
import type { ComponentProps, ReactNode } from 'react';
import { create } from 'zustand';
import { IconButton } from './button.tsx';

export type Tone = 'neutral' | 'accent' | 'success' | 'warning' | 'danger';

const ICONS = {
  neutral: Info,
  accent: Info,
  success: CircleCheck,
  warning: TriangleAlert,
  danger: CircleAlert,
};
const TOAST_MS = 5000;
const ERROR_TOAST_MS = 12_000;

export function Badge({ tone = 'neutral', ...rest }: ComponentProps<'span'> & { tone?: Tone }): ReactNode {
  return <span className="badge" data-tone={tone} {...rest} />;
}

export function Banner({
  tone = 'neutral',
  action,
  children,
}: {
  tone?: Tone;
  action?: ReactNode;
  children: ReactNode;
}): ReactNode {
  const Icon = ICONS[tone];
  return (
    <div className="banner" data-tone={tone} role={tone === 'danger' ? 'alert' : 'status'}>
      <Icon aria-hidden />
      <div className="grow">{children}</div>
      {action}
    </div>
  );
}

interface Toast {
  message: string;
  tone: Tone;
}

const useToasts = create<{ toasts: Toast[] }>(() => ({ toasts: [] }));

function dismiss(gone: Toast): void {
  useToasts.setState(({ toasts }) => ({ toasts: toasts.filter((shown) => shown !== gone) }));
}

export function toast(message: string, tone: Tone = 'success'): void {
  const added = { message, tone };
  useToasts.setState(({ toasts }) => ({
    toasts: [...toasts.filter((shown) => shown.message !== message), added],
  }));
  setTimeout(() => dismiss(added), tone === 'danger' ? ERROR_TOAST_MS : TOAST_MS);
}

export function toastError(error: unknown): void {
  toast(error instanceof Error ? error.message : String(error), 'danger');
}

export function Toasts(): ReactNode {
  return (
    <div className="toasts" aria-live="polite">
      {useToasts((state) => state.toasts).map((shown) => (
        <Banner
          key={shown.message}
          tone={shown.tone}
          action={<IconButton icon={X} size="small" label="Dismiss" onClick={() => dismiss(shown)} />}
        >
          {shown.message}
        </Banner>
      ))}
    </div>
  );
}
