import { HardDriveDownload, Plus } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { SlotMeta } from '../shell/slots.ts';
import { Button, Loaded, Page, Section } from '../ui/index.ts';
import { ModelList } from './model-list.tsx';
import { OwnModelDialog } from './own-model-dialog.tsx';
import { RecommendedModels } from './recommended-models.tsx';
import { useLocalModels } from './use-local-models.ts';
import './providers.css';

export const meta: SlotMeta = { title: 'Local models', icon: HardDriveDownload, order: 15 };

export default function LocalModelSettings(): ReactNode {
  const resource = useLocalModels();
  const [adding, setAdding] = useState(false);
  const addButton = (
    <Button icon={Plus} onClick={() => setAdding(true)}>
      Add your own
    </Button>
  );
  return (
    <Page
      title="Local models"
      description="Models that run on the server's own machine. Nothing is downloaded until an admin asks for it."
    >
      <Loaded resource={resource}>
        {(list) => (
          <>
            <RecommendedModels title="Recommended" list={list} />
            <Section title="More models" actions={list.can_administer && addButton}>
              <ModelList
                models={list.models.filter(({ recommended }) => !recommended)}
                canInstall={list.can_administer}
              />
            </Section>
          </>
        )}
      </Loaded>
      {adding && <OwnModelDialog onClose={() => setAdding(false)} />}
    </Page>
  );
}
