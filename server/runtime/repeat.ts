export interface Repeating {
  /** Resolves once a run in progress has ended. */
  stop(): Promise<void>;
}

/** Runs `job` with a pause between runs, so that runs never overlap. Keeps no process alive. */
export function repeat(
  pauseMs: number,
  job: (signal: AbortSignal) => Promise<unknown>,
  onError: (error: unknown) => void,
): Repeating {
  const stopping = new AbortController();
  let running: Promise<unknown> | undefined;
  const timer = setTimeout(() => {
    running = job(stopping.signal)
      .catch(onError)
      .then(() => stopping.signal.aborted || timer.refresh());
  }, pauseMs).unref();

  return {
    async stop() {
      stopping.abort();
      clearTimeout(timer);
      await running;
    },
  };
}
