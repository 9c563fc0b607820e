import type { ReactNode } from 'react';
import { Boundary, Empty } from '../ui/index.ts';
import { Link } from './router.tsx';
import { settingsTabs } from './slots.ts';

export function Settings({ tab }: { tab: string | undefined }): ReactNode {
  const current = tab ? settingsTabs.find(({ id }) => id === tab) : settingsTabs[0];
  return (
    <div className="settings">
      <nav className="settings-nav" aria-label="Settings">
        {settingsTabs.map(({ id, title, icon: Icon }) => (
          <Link
            key={id}
            className="nav-link"
            to={`/settings/${id}`}
            aria-current={id === current?.id ? 'page' : undefined}
          >
            {Icon && <Icon aria-hidden />}
            {title}
          </Link>
        ))}
      </nav>
      <div className="settings-body">
        <Boundary key={current?.id}>
          {current ? <current.Component /> : <Empty title="There are no such settings" />}
        </Boundary>
      </div>
    </div>
  );
}
