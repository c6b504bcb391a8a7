/** Like `setTimeout`, but keeps no Node process alive. Returns a function that cancels it. */
export function later(run: () => void, ms: number): () => void {
  const timer = setTimeout(run, ms);
  (timer as { unref?(): void }).unref?.();
  return () => clearTimeout(timer);
}

/** How long to wait before trying again: what the server asks, else longer each time. */
export function backOffMs(failures: number, retryAfterSeconds = 0): number {
  const doubling = Math.min(30_000, 500 * 2 ** failures) * (1 + Math.random() / 4);
  return Math.max(doubling, retryAfterSeconds * 1000);
}
