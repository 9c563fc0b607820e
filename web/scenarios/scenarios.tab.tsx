import { lazy, type ReactNode } from 'react';
import { Boundary } from '../ui/index.ts';

export const meta = { title: 'Tests' };

const Workbench = lazy(() => import('./workbench.tsx'));

export default function ScenariosTab({ characterId }: { characterId: string }): ReactNode {
  return (
    <Boundary>
      <Workbench key={characterId} characterId={characterId} />
    </Boundary>
  );
}
