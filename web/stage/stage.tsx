import type { ReactNode } from 'react';
import { PaneHeader } from '../ui/index.ts';

export function Stage({ characterId }: { characterId: string }): ReactNode {
  return <PaneHeader title={characterId} />;
}
