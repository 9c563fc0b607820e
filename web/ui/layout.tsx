import type { ReactNode } from 'react';

interface HeadedProps {
  title: string;
  description?: ReactNode;
  actions?: ReactNode;
  children?: ReactNode;
}

/** The frame of a top-level page or a Settings tab. */
export function Page({
  title,
  description,
  actions,
  wide,
  children,
}: HeadedProps & { wide?: boolean }): ReactNode {
  return (
    <div className="page" data-wide={wide || undefined}>
      <div className="row wrap">
        <div className="grow">
          <h1>{title}</h1>
          {description && <p className="muted">{description}</p>}
        </div>
        {actions}
      </div>
      {children}
    </div>
  );
}

export function Section({ title, description, actions, children }: HeadedProps): ReactNode {
  return (
    <section className="stack" aria-label={title}>
      <div className="row wrap">
        <div className="grow">
          <h2 className="section-title">{title}</h2>
          {description && <p className="muted">{description}</p>}
        </div>
        {actions}
      </div>
      {children}
    </section>
  );
}

/** The bar at the top of a studio pane. Children are its buttons. */
export function PaneHeader({ title, children }: { title: ReactNode; children?: ReactNode }): ReactNode {
  return (
    <div className="pane-header">
      <h2 className="grow truncate">{title}</h2>
      {children}
    </div>
  );
}
