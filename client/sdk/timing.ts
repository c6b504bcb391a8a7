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

/**
 * Counts down to a time on this device's clock. It takes two clocks: the date can be set back, and
 * the steady one stops while the device sleeps.
 */
export function countdown(until: number): () => number {
  const steadyUntil = performance.now() + until - Date.now();
  return () => Math.min(until - Date.now(), steadyUntil - performance.now());
}
