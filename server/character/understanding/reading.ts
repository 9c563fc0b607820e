import type { KnowledgeUse, Match } from '../../schema/conversation/trace.ts';
import { isEnquiry, type Verdict } from './clauses/judge.ts';
import { entityParameters, entityValues } from './entities/entities.ts';
import type { EntityMatch } from './entities/map-entries.ts';
import type { ExampleHit } from './example-lines.ts';
import type { Line } from './meaning/phrase-index.ts';

const MAX_CANDIDATES = 8;

/** What one clause asks for. With no intent, it only holds entities. */
export interface Request {
  intent: string | null;
  /** The line's entities, with this clause's own values in place of the others'. */
  parameters: [string, string][];
}

/** One clause, with the written answers that come closest to it. */
export interface Remark {
  text: string;
  example?: ExampleHit;
  knowledge?: KnowledgeUse;
}

/** The intents, entities, examples and knowledge that match one line. */
export interface Reading {
  match: Match;
  /** In spoken order. */
  requests: Request[];
  parameters: [string, string][];
  /** A further remark that no intent took, beside one that an intent did: "Yes. Is breakfast included?" */
  aside?: Remark;
  /** The clauses that have one of some intents, and none of some others. */
  remarksWith(intents: readonly string[], without: readonly string[]): Remark[];
  examples: ExampleHit[];
  knowledge: KnowledgeUse[];
  warnings: string[];
}

export interface Findings extends Pick<Match, 'threshold' | 'decided_by'> {
  /** Absent when the line has no words. */
  whole?: Verdict;
  verdicts: Verdict[];
  entities: EntityMatch[];
  withdrawn: string[];
  warnings: string[];
}

/** Each intent's best score in any clause. An intent that matched has the score that it matched with. */
function candidatesOf(verdicts: readonly Verdict[], whole?: Verdict): Match['candidates'] {
  const matched = verdicts.filter(({ intents }) => intents.length > 0);
  const ranked = (matched.length > 0 ? matched : whole ? [whole] : []).flatMap(
    ({ intents, score, candidates }) => [
      ...intents.map((intent) => ({ ...candidates.find((own) => own.intent === intent), intent, score })),
      ...candidates.filter(({ intent }) => !intents.includes(intent)),
    ],
  );
  return ranked
    .sort((a, b) => b.score - a.score)
    .filter(({ intent }, place) => ranked.findIndex((other) => other.intent === intent) === place)
    .slice(0, MAX_CANDIDATES)
    .map(({ intent, score, phrase }) => ({ intent, score, phrase }));
}

/** A denied value counts only where an intent took the denial, as "don't open the hatch" may. */
const standing = ({ entities, intents, settled }: Verdict): EntityMatch[] =>
  entities.filter(({ denied }) => !denied || (intents.length > 0 && !settled));

/** The examples of whichever is closest to one: the whole line, a clause with a request, or a closing question. */
function examplesOf(verdicts: readonly Verdict[], whole?: Verdict): ExampleHit[] {
  const requests = verdicts.filter(({ intents, settled }) => intents.length > 0 && !settled);
  const rivals = requests.length > 0 ? requests : verdicts.slice(-1).filter(isEnquiry);
  const closeness = ({ examples }: Verdict): number => examples[0]?.score ?? 0;
  return (
    [...(whole ? [whole] : []), ...rivals].sort((a, b) => closeness(b) - closeness(a))[0]?.examples ?? []
  );
}

export function composeReading(findings: Findings, search: (line: Line) => KnowledgeUse[]): Reading {
  const { whole, verdicts, withdrawn, threshold, decided_by, warnings } = findings;
  const kept = verdicts.flatMap(standing);
  const entities = findings.entities.filter(
    (match) =>
      !(match.denied || match.bare || match.countsOther) ||
      kept.some(({ entity }) => entity === match.entity),
  );
  const parameters = entityParameters(entities);
  const requests = verdicts.flatMap((verdict): Request[] => {
    const own = standing(verdict).filter(
      (match) => !match.denied && entities.some(({ entity }) => entity === match.entity),
    );
    const merged = [...new Map([...parameters, ...entityParameters(own)])];
    if (verdict.intents.length > 0) return verdict.intents.map((intent) => ({ intent, parameters: merged }));
    return own.length > 0 ? [{ intent: null, parameters: merged }] : [];
  });
  const intents = [...new Set(requests.flatMap(({ intent }) => intent ?? []))];
  const clauses = [
    ...withdrawn.map((text) => ({
      text,
      intent: null,
      score: 0,
      entities: {},
      note: 'The player took it back.',
    })),
    ...verdicts.map((verdict) => {
      const {
        text,
        score,
        note,
        intents: [intent = null],
      } = verdict;
      return { text, intent, score, entities: entityValues(standing(verdict)), note };
    }),
  ];
  const isTaken = ({ intents, settled }: Verdict): boolean => intents.length > 0 || settled === true;
  const aside = verdicts.some(isTaken)
    ? verdicts.findLast((verdict) => !isTaken(verdict) && isEnquiry(verdict))
    : undefined;
  const remarkOf = (verdict: Verdict): Remark => ({
    text: verdict.text,
    example: verdict.examples[0],
    knowledge: search(verdict)[0],
  });
  const hasAny = ({ intents }: Verdict, names: readonly string[]): boolean =>
    intents.some((intent) => names.includes(intent));
  return {
    match: {
      intent: intents[0] ?? null,
      intents,
      clauses,
      decided_by,
      candidates: candidatesOf(verdicts, whole),
      threshold,
      entities: entityValues(entities),
    },
    requests,
    parameters,
    aside: aside && remarkOf(aside),
    remarksWith: (names, without) =>
      verdicts.filter((verdict) => hasAny(verdict, names) && !hasAny(verdict, without)).map(remarkOf),
    examples: examplesOf(verdicts, whole),
    knowledge: whole ? search(whole) : [],
    warnings,
  };
}
