import { Lock } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Me } from '../../server/schema/api/accounts.ts';
import { useResource } from '../api/use-resource.ts';
import { Empty, Loaded, Page } from '../ui/index.ts';
import './accounts.css';

/** Renders its page only for an admin, so that a designer sends no request that would be refused. */
export function AdminOnly({ title, children }: { title: string; children(me: Me): ReactNode }): ReactNode {
  const refusal = (
    <Page title={title}>
      <Empty icon={Lock} title="For admins">
        Ask an admin of this server to make the change.
      </Empty>
    </Page>
  );
  return (
    <Loaded resource={useResource<Me>('/api/me')}>
      {(me) => (me.role === 'admin' ? children(me) : refusal)}
    </Loaded>
  );
}
