import { expect, it } from 'vitest';
import { checkGoals } from '../../../server/schema/goals/check.ts';
import { completeNames } from './complete-names.ts';
import { graphOf, triggersOf } from './graph.ts';
import { layOut, NODE_HEIGHT } from './graph-layout.ts';

const goals = checkGoals(`
intents:
  - { name: ask_fare, training_phrases: [how much is it] }
  - { name: unused, training_phrases: [nice weather] }
entities:
  - { name: port, map_entries: [{ value: Ely }] }
goals:
  - name: quote
    activation: { intent: ask_fare, trigger: ferry/triggers/boarded }
    actions:
      - random:
          - { probability: 0.5, say_verbatim: "Two coins to {{p.port}}.", send_trigger: fare_quoted }
          - { probability: 0.5, say_verbatim: "Free at {{p.hour}}.", character_changes: { enable_goals: [depart] } }
  - name: depart
    enabled_by_default: false
    activation: { intent: ask_fare }
    actions: [{ send_trigger: fare_quoted }]
`).draft;

it('links intents, triggers and goals, also inside random branches', () => {
  expect(graphOf(goals).edges.map(({ from, kind, to }) => `${from} ${kind} ${to}`)).toEqual([
    'intent:ask_fare starts goal:quote',
    'trigger:boarded starts goal:quote',
    'goal:quote sends signal:fare_quoted',
    'goal:quote enables goal:depart',
    'intent:ask_fare starts goal:depart',
    'goal:depart sends signal:fare_quoted',
  ]);
});

it('places every node once, inside the frame and clear of the others', () => {
  const graph = graphOf(goals);
  const { nodes, nodeWidth, height } = layOut(graph, 600);
  expect(nodes.map(({ id }) => id).sort()).toEqual(graph.nodes.map(({ id }) => id).sort());
  for (const node of nodes) {
    expect(node.x + nodeWidth).toBeLessThanOrEqual(600.01);
    expect(node.y + NODE_HEIGHT).toBeLessThanOrEqual(height);
    expect(nodes.filter(({ x, y }) => x === node.x && Math.abs(y - node.y) < NODE_HEIGHT)).toEqual([node]);
  }
});

it('lists each trigger with the parameters that its goals read', () => {
  expect(triggersOf(goals)).toEqual([{ name: 'boarded', parameters: ['port', 'hour'] }]);
});

it.each([
  ['    activation:\n      intent: as', ['ask_fare', 'unused']],
  ['    activation:\n      intent: [ask_fare, "', ['ask_fare', 'unused']],
  ['    activation:\n      intent:\n      - ask_fare\n      - ', ['ask_fare', 'unused']],
  ['    activation: { intent: ', ['ask_fare', 'unused']],
  ['    activation:\n      intent: ask_fare\n      trigger: ', ['boarded']],
  ['      - character_changes:\n          disable_goals:\n            - ', ['quote', 'depart']],
  ['    extracted_entities:\n      - name: ', ['port']],
  ['      - say_verbatim: Off to {{p.', ['port', 'hour']],
  ['      - say_verbatim: Hello {pl', ['player', 'character']],
  ['    activation:\n      intent: ask_fare\n  - name: ', undefined],
  ['      - say_verbatim: ', undefined],
])('after %j it offers %j', (typed, labels) => {
  const text = `goals:\n  - name: next\n${typed}`;
  expect(completeNames(goals, text, text.length)?.options.map(({ label }) => label)).toEqual(labels);
});
