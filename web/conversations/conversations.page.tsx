import { MessagesSquare, RefreshCw } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { CharacterList } from '../../server/schema/api.ts';
import { invalidate, useResource } from '../api/use-resource.ts';
import { navigate, setQuery, useCharacterId, useRoute } from '../shell/router.tsx';
import type { SlotMeta } from '../shell/slots.ts';
import { Empty, IconButton, Select, Tabs } from '../ui/index.ts';
import { ConversationList } from './conversation-list.tsx';
import { Reader } from './reader.tsx';
import { UnmatchedLines } from './unmatched-lines.tsx';
import './conversations.css';

export const meta: SlotMeta = { title: 'Conversations', icon: MessagesSquare, order: 20 };

const AUDIENCES = [
  { value: '', label: 'Everyone' },
  { value: 'true', label: 'Visitors' },
  { value: 'false', label: 'The team and games' },
];

export default function ConversationsPage(): ReactNode {
  const query = useRoute((route) => route.query);
  const characters = useResource<CharacterList>('/api/characters').data?.characters ?? [];
  const inStudio = useCharacterId();
  // Reading another character's conversations leaves the one on the stage alone.
  const [chosen, setChosen] = useState<string>();
  const [visitors, setVisitors] = useState('');
  const [newestId, setNewestId] = useState<string>();
  const character = chosen ?? inStudio ?? '';
  const conversationId = query.get('conversation') ?? newestId;
  const view = query.get('view') ?? 'all';

  const filterBy =
    (set: (value: string) => void) =>
    (value: string): void => {
      set(value);
      navigate(`/conversations?view=${view}`, { replace: true });
    };

  const archive = (
    <div className="archive">
      <ConversationList
        filters={{ ...(character && { character }), ...(visitors && { visitors }) }}
        selectedId={conversationId}
        onNewest={setNewestId}
      />
      {conversationId && <Reader conversationId={conversationId} />}
    </div>
  );
  const unmatched = character ? (
    <UnmatchedLines characterId={character} visitors={visitors} />
  ) : (
    <Empty title="Choose a character">Intents belong to one character.</Empty>
  );

  return (
    <div className="conversations fill">
      <h1 className="visually-hidden">Conversations</h1>
      <Tabs
        label="Conversations"
        value={view}
        onValueChange={(id) => setQuery('view', id)}
        tabs={[
          { id: 'all', label: 'Conversations', content: archive },
          { id: 'unmatched', label: 'Unmatched lines', content: unmatched },
        ]}
        actions={
          <>
            <Select
              aria-label="Character"
              value={character}
              onValueChange={filterBy(setChosen)}
              options={[
                { value: '', label: 'All characters' },
                ...characters.map(({ id, name }) => ({ value: id, label: name })),
              ]}
            />
            <Select
              aria-label="Held by"
              value={visitors}
              onValueChange={filterBy(setVisitors)}
              options={AUDIENCES}
            />
            <IconButton icon={RefreshCw} label="Refresh" onClick={() => invalidate('/api/')} />
          </>
        }
      />
    </div>
  );
}
