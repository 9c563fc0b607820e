import { CircleAlert, LoaderCircle, type LucideIcon } from 'lucide-react';
import { Component, type ReactNode, Suspense } from 'react';
import type { Resource } from '../api/use-resource.ts';
import { Button } from './button.tsx';

interface EmptyProps {
  icon?: LucideIcon;
  title: string;
  action?: ReactNode;
  children?: ReactNode;
}

export function Empty({ icon: Icon, title, action, children }: EmptyProps): ReactNode {
  return (
    <div className="state">
      {Icon && <Icon aria-hidden />}
      <strong>{title}</strong>
      {children && <div>{children}</div>}
      {action}
    </div>
  );
}

export function Loading({ label = 'Loading…' }: { label?: string }): ReactNode {
  return (
    <div className="state" role="status" data-loading>
      <LoaderCircle className="spinner" aria-hidden />
      {label}
    </div>
  );
}

export function ErrorState({ error, onRetry }: { error: unknown; onRetry?(): void }): ReactNode {
  return (
    <div className="state" role="alert">
      <CircleAlert aria-hidden />
      <strong>That did not load</strong>
      <div>{error instanceof Error ? error.message : String(error)}</div>
      {onRetry && <Button onClick={onRetry}>Try again</Button>}
    </div>
  );
}

/** Shows a resource's loading or error state until it has data. */
export function Loaded<T>({
  resource,
  children,
}: {
  resource: Resource<T>;
  children(data: T): ReactNode;
}): ReactNode {
  if (resource.data !== undefined) return children(resource.data);
  return resource.error ? <ErrorState error={resource.error} onRetry={resource.reload} /> : <Loading />;
}

/** Keeps a fault in one pane from taking the page, and the conversation, down with it. */
export class Boundary extends Component<{ children: ReactNode }, { error?: unknown }> {
  override state: { error?: unknown } = {};

  static getDerivedStateFromError(error: unknown): { error: unknown } {
    return { error };
  }

  override render(): ReactNode {
    if (this.state.error)
      return <ErrorState error={this.state.error} onRetry={() => this.setState({ error: undefined })} />;
    return <Suspense fallback={<Loading />}>{this.props.children}</Suspense>;
  }
}
