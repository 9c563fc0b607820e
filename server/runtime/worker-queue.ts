const PRIORITIES = ['first', 'speculative', 'later', 'background'] as const;

export type JobPriority = (typeof PRIORITIES)[number];

export interface Queued {
  /** A function is read each time the queue is, so a job can move up while it waits. */
  priority: JobPriority | (() => JobPriority);
}

export interface JobQueue<Job> {
  /** When the queue is full, returns the job that loses its place: the newest of the least urgent. */
  add(job: Job): Job | undefined;
  /** Takes the oldest of the most urgent. */
  next(): Job | undefined;
  remove(job: Job): boolean;
  drain(): Job[];
  size(): number;
}

export function currentPriority({ priority = 'first' }: Partial<Queued>): JobPriority {
  return typeof priority === 'function' ? priority() : priority;
}

export function createJobQueue<Job extends Queued>(capacity: number): JobQueue<Job> {
  const jobs: Job[] = [];
  const ranks = (): number[] => jobs.map((job) => PRIORITIES.indexOf(currentPriority(job)));
  return {
    add(job) {
      if (jobs.push(job) <= capacity) return undefined;
      const all = ranks();
      return jobs.splice(all.lastIndexOf(Math.max(...all)), 1)[0];
    },
    next() {
      const all = ranks();
      return jobs.splice(all.indexOf(Math.min(...all)), 1)[0];
    },
    remove(job) {
      const index = jobs.indexOf(job);
      return index >= 0 && jobs.splice(index, 1).length > 0;
    },
    drain: () => jobs.splice(0),
    size: () => jobs.length,
  };
}
