import { expect, test } from 'vitest';
import { createMutex } from '../../runtime/mutex.ts';
import { groupCommits } from './group-commit.ts';

function startWriter(fault = (_batches) => {}) {
  const writing = createMutex();
  const groups = [];
  const commit = groupCommits(writing, async (batches) => {
    groups.push(batches);
    fault(batches);
    return batches.map((batch) => batch !== 'stale');
  });
  return { writing, groups, commit };
}

test('batches that wait for the writer share one commit, and each learns its own outcome', async () => {
  const { writing, groups, commit } = startWriter();
  const release = await writing.acquire();
  const outcomes = Promise.all(['one', 'stale', 'two'].map(commit));
  release();
  expect(await outcomes).toEqual([true, false, true]);
  expect(await commit('three')).toBe(true);
  expect(groups).toEqual([['one', 'stale', 'two'], ['three']]);
});

test('a locked database fails the group at once, without a wait for each batch', async () => {
  const { groups, commit } = startWriter(() => {
    throw Object.assign(new Error('database is locked'), { code: 'SQLITE_BUSY' });
  });
  const outcomes = await Promise.allSettled(['one', 'two'].map(commit));
  expect(outcomes.map(({ reason }) => reason.code)).toEqual(['storage_unavailable', 'storage_unavailable']);
  expect(groups).toHaveLength(1);
});
