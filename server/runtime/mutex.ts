/** First come, first served. */
export interface Mutex {
  /** Those that hold it or wait for it. */
  readonly length: number;
  /** Resolves to the function that releases it. */
  acquire(): Promise<() => void>;
  run<T>(task: () => Promise<T>): Promise<T>;
}

export function createMutex(): Mutex {
  let tail = Promise.resolve();
  let length = 0;

  async function acquire(): Promise<() => void> {
    const turn = tail;
    let next = (): void => {};
    tail = new Promise((resolve) => {
      next = resolve;
    });
    length++;
    await turn;
    return () => {
      length--;
      next();
    };
  }

  return {
    get length() {
      return length;
    },
    acquire,
    async run(task) {
      const release = await acquire();
      try {
        return await task();
      } finally {
        release();
      }
    },
  };
}
