import type { ReactNode } from 'react';
import type { Trace } from '../../server/schema/trace.ts';
import { TeachButton } from '../editor/goals/teach.tsx';
import { keyed } from '../editor/keyed.ts';
import { Badge, Banner, CopyButton, Empty } from '../ui/index.ts';
import { count, describeInput, duration, explain, SOURCE_LABELS, spelled } from './explain.ts';
import { MatchView } from './match-view.tsx';
import {
  EffectsPart,
  EnginesPart,
  Facts,
  GoalsPart,
  KnowledgePart,
  Part,
  UtilitiesPart,
} from './trace-sections.tsx';
import { Waterfall } from './waterfall.tsx';

const STOP_LABELS = {
  turn_detected: 'Interrupted',
  client_cancelled: 'Stopped',
  max_output_tokens: 'Hit the token cap',
  content_filter: 'Blocked',
};

export interface TraceViewProps {
  trace: Trace;
  /** Null when there is no stored character to edit. */
  characterId: string | null;
  /** More buttons, beside "Should have matched…". */
  actions?: ReactNode;
}

function Reply({ trace: { reply, heard } }: { trace: Trace }): ReactNode {
  if (heard === undefined) return reply || <span className="muted">Nothing</span>;
  const unheard = reply.startsWith(heard) ? reply.slice(heard.length) : ` ${reply}`;
  return (
    <>
      {heard}
      <s className="muted" title="Not heard">
        {unheard}
      </s>
    </>
  );
}

/** Everything about one turn, the reason first. */
export function TraceView({ trace, characterId, actions }: TraceViewProps): ReactNode {
  const { input, decision, latency_ms: latency } = trace;
  const warnings = [
    ...trace.safety.map(({ on, text, reason }) => `Safety blocked the ${on} “${text}”. ${reason}`),
    ...trace.notes
      .filter(({ kind }) => kind === 'failure' || kind === 'fallback')
      .map(({ message }) => message),
    ...(decision?.warnings ?? []),
  ];
  return (
    <div className="trace">
      <div className="trace-part">
        <output className="trace-why" aria-label="Why" aria-live="off" data-failed={Boolean(trace.error)}>
          <strong>{explain(trace)}</strong>{' '}
          {!trace.error && <span className="muted">{decision?.source_reason}</span>}
        </output>
        <div className="chips">
          {decision && (
            <Badge tone={decision.source === 'fallback' ? 'warning' : 'accent'}>
              {SOURCE_LABELS[decision.source]}
            </Badge>
          )}
          {trace.status !== 'completed' && (
            <Badge tone={trace.error ? 'danger' : 'warning'}>
              {trace.stop_reason ? STOP_LABELS[trace.stop_reason] : (trace.error?.code ?? trace.status)}
            </Badge>
          )}
          {decision && decision.emotion.immediate !== 'NEUTRAL' && (
            <Badge>{spelled(decision.emotion.immediate)}</Badge>
          )}
          {latency !== null && <Badge>{duration(latency)}</Badge>}
          <span className="grow" />
          {characterId && input.kind === 'line' && input.text && (
            <TeachButton characterId={characterId} line={input.text} match={decision?.match} />
          )}
          {actions}
        </div>
        {keyed(warnings).map(([key, warning]) => (
          <Banner key={key} tone="warning">
            {warning}
          </Banner>
        ))}
      </div>
      {decision && input.kind === 'line' && (
        <Part title="Intents">
          <MatchView match={decision.match} characterId={characterId} />
        </Part>
      )}
      {decision && <GoalsPart goals={decision.goals} characterId={characterId} />}
      <Part title="Words">
        <Facts
          rows={[
            [input.kind === 'line' ? (input.spoken ? 'Heard' : 'Typed') : 'Input', describeInput(input)],
            ['Shown', input.kind === 'line' && Boolean(input.images) && count(input.images ?? 0, 'image')],
            ['Reply', <Reply key="reply" trace={trace} />],
          ]}
        />
      </Part>
      {decision && <KnowledgePart knowledge={decision.knowledge} />}
      <UtilitiesPart utilities={trace.utilities} />
      <EffectsPart trace={trace} />
      {latency !== null && (
        <Part title="Latency">
          <Waterfall steps={trace.waterfall} totalMs={latency} />
        </Part>
      )}
      <EnginesPart trace={trace} />
    </div>
  );
}

export function PromptView({ trace }: { trace: Trace }): ReactNode {
  const prompt = trace.decision?.prompt ?? [];
  if (prompt.length === 0) return <Empty title="This turn has no prompt">Its reply did not need one.</Empty>;
  const sent = trace.decision?.source === 'llm';
  return (
    <div className="trace">
      <div className="trace-part">
        <div className="row">
          <p className="grow small muted">
            {sent
              ? `Exactly what ${trace.engines.llm} was sent.`
              : 'No language model was asked. This is what one would be sent.'}
          </p>
          <CopyButton size="small" text={JSON.stringify(prompt, null, 2)} />
        </div>
      </div>
      {keyed(prompt).map(([key, { role, content }]) => (
        <Part key={key} title={role}>
          <pre className="prose-block">{content}</pre>
        </Part>
      ))}
    </div>
  );
}
