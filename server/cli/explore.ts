import { mkdir, writeFile } from 'node:fs/promises';
import { isAbsolute, join, relative } from 'node:path';
import { createPlanner } from '../character/create-planner.ts';
import { createMiniLmEmbedder } from '../providers/embed/minilm.ts';
import type { MiniLmJobs } from '../providers/embed/minilm.worker.ts';
import { createWorker, workerEntry } from '../runtime/worker.ts';
import { exploreCharacter, type Report } from '../scenario/explorer/report.ts';
import { scenarioText } from '../scenario/explorer/scenario-text.ts';
import { readCharacter } from '../scenario/files.ts';
import { describeStep, type Play } from '../schema/api/exploration.ts';

const count = (number: number, noun: string): string => `${number} ${noun}${number === 1 ? '' : 's'}`;

function describe({ goals, dead_ends }: Report): string {
  const stepsOf = ({ steps, seed }: Play): string[] => [
    ...steps.map((step, at) => `    ${at + 1}. ${describeStep(step)}`),
    ...(seed === undefined ? [] : [`    with seed ${seed}`]),
  ];
  const reached = goals.filter(({ reachable }) => reachable).length;
  return [
    ...goals.map(({ name, reachable, steps }) => {
      if (reachable) return `✓ ${name}: ${count(steps.length, 'step')}`;
      return reachable === null ? `? ${name}: no play was found` : `✗ ${name}: no play reaches it`;
    }),
    ...dead_ends.flatMap((end) => ['', `✗ Dead end: ${end.goal} can no longer fire after`, ...stepsOf(end)]),
    '',
    `${reached} of ${count(goals.length, 'goal')} reached, ${count(dead_ends.length, 'dead end')} found.`,
  ].join('\n');
}

async function writeScenarios({ confirmed }: Report, characterPath: string, folder: string): Promise<string> {
  await mkdir(folder, { recursive: true });
  // A scenario's paths count from its own folder, wherever it is run from.
  const path = relative(folder, characterPath).replaceAll('\\', '/');
  const character = isAbsolute(path) || path.startsWith('../') ? path : `./${path}`;
  const taken = new Set<string>();
  for (const [goal, play] of confirmed) {
    const stem = `reach-${goal
      .toLowerCase()
      .replace(/[^\p{L}\p{N}_]+/gu, '-')
      .slice(0, 50)}`;
    let file = `${stem}.yaml`;
    for (let copy = 2; taken.has(file) || `./${file}` === character; copy++) file = `${stem}-${copy}.yaml`;
    taken.add(file);
    await writeFile(join(folder, file), scenarioText(goal, play, character));
  }
  return `Wrote ${count(confirmed.size, 'scenario')} to ${folder}.`;
}

export async function runExplore(
  path: string,
  options: { json?: boolean; scenarios?: string },
): Promise<void> {
  const character = await readCharacter(path);
  const entry = workerEntry('../providers/embed/minilm.worker', import.meta.url);
  const worker = createWorker<MiniLmJobs>({ name: 'embedder', entry, maxQueued: 1024 });
  const report = await createPlanner({ character, embedder: createMiniLmEmbedder(worker) })
    .then((planner) => exploreCharacter(planner, new AbortController().signal))
    .finally(worker.close);

  const { goals, dead_ends, complete } = report;
  const written = options.scenarios ? [await writeScenarios(report, path, options.scenarios)] : [];
  console.log(options.json ? JSON.stringify({ goals, dead_ends, complete }, null, 2) : describe(report));
  for (const note of [...report.notes, ...written]) (options.json ? console.error : console.log)(note);
  if (dead_ends.length > 0 || goals.some(({ reachable }) => reachable === false)) process.exitCode = 1;
}
