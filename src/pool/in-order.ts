/** Wakes whoever waits for the next change. */
class Signal {
  #wake: (() => void) | undefined;

  wait(): Promise<void> {
    return new Promise((resolve) => (this.#wake = resolve));
  }

  notify(): void {
    this.#wake?.();
  }
}

/**
 * Starts a job for each item and yields the results in order, with at most `window` started and not yet taken.
 * Reading runs beside yielding, so a result never waits for a live source's next item. `start` is called before the
 * next item is asked for. An error, whether a job's or the source's, comes after the results that precede it.
 */
export async function* mapInOrder<Item, Result>(
  items: AsyncIterable<Item> | Iterable<Item>,
  window: number,
  start: (item: Item) => Promise<Result>,
): AsyncGenerator<Result, void> {
  const jobs: Promise<Result>[] = [];
  const [jobAdded, jobTaken] = [new Signal(), new Signal()];
  let isReading = true;
  let isStopped = false;

  function add(job: Promise<Result>): void {
    // It is awaited in its turn, which may be never.
    job.catch(() => {});
    jobs.push(job);
    jobAdded.notify();
  }

  async function read(): Promise<void> {
    try {
      for await (const item of items) {
        if (!isStopped) add(start(item));
        while (!isStopped && jobs.length >= window) await jobTaken.wait();
        if (isStopped) break;
      }
    } catch (error) {
      add(Promise.reject(error));
    }
    isReading = false;
    jobAdded.notify();
  }

  // Never awaited: a live source may not answer again. It is closed as soon as it does.
  void read();
  try {
    while (isReading || jobs.length > 0) {
      if (jobs.length === 0) {
        await jobAdded.wait();
        continue;
      }
      const result = await jobs[0];
      void jobs.shift();
      jobTaken.notify();
      yield result;
    }
  } finally {
    isStopped = true;
    jobTaken.notify();
  }
}
