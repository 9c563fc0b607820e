import { MessageCircleQuestion } from 'lucide-react';
import type { ReactNode } from 'react';
import type { UnmatchedList } from '../../server/schema/api.ts';
import { useResource } from '../api/use-resource.ts';
import { characterPath } from '../editor/draft/open-drafts.ts';
import { TeachButton } from '../editor/goals/teach.tsx';
import { Time } from '../editor/time.tsx';
import { formatScore } from '../inspector/explain.ts';
import { SaveAsTestButton } from '../scenarios/save-as-test.tsx';
import { Empty, Loaded, Table } from '../ui/index.ts';
import { openTurn } from './open-turn.ts';

export function UnmatchedLines({
  characterId,
  visitors,
}: {
  characterId: string;
  visitors?: string;
}): ReactNode {
  const query = new URLSearchParams({ limit: '200', ...(visitors && { visitors }) });
  const list = useResource<UnmatchedList>(`${characterPath(characterId)}/unmatched?${query}`);
  return (
    <div className="page" data-wide>
      <Loaded resource={list}>
        {({ lines }) => (
          <Table
            label="Unmatched lines"
            rows={lines}
            rowKey={({ turn_id }) => turn_id}
            empty={
              <Empty icon={MessageCircleQuestion} title="No unmatched lines">
                A line that matches no intent is listed here, so that you can teach it.
              </Empty>
            }
            columns={[
              {
                header: 'Line',
                cell: (line) => (
                  <button
                    type="button"
                    className="plain-button"
                    title="Show it in its conversation"
                    onClick={() => openTurn(line.conversation_id, line.turn_id)}
                  >
                    {line.text}
                  </button>
                ),
              },
              { header: 'Times', align: 'end', cell: (line) => line.count },
              {
                header: 'Closest intent',
                cell: ({ closest }) =>
                  closest && (
                    <>
                      <code>{closest.intent}</code>{' '}
                      <span className="muted">{formatScore(closest.score)}</span>
                    </>
                  ),
              },
              { header: 'Last said', cell: (line) => <Time iso={line.said_at} /> },
              {
                header: 'Actions',
                hideHeader: true,
                cell: ({ text, closest, conversation_id, turn_id }) => (
                  <div className="row form-actions">
                    <TeachButton
                      label="Make it a training phrase"
                      characterId={characterId}
                      line={text}
                      match={{ intent: null, candidates: closest ? [closest] : [] }}
                    />
                    <SaveAsTestButton
                      label="Make it a test"
                      characterId={characterId}
                      conversationId={conversation_id}
                      throughTurnId={turn_id}
                    />
                  </div>
                ),
              },
            ]}
          />
        )}
      </Loaded>
    </div>
  );
}
