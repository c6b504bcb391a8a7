import { executionAsyncResource } from "node:async_hooks";

const held: object[] = [];

/**
 * Node makes an object for each `process.nextTick`, several to a request. If V8 collects garbage
 * while none is alive, as it does in an idle server, it forgets their shape, and from then on makes
 * each one the slow way. Holding one keeps the shape.
 */
export function keepTicksFast(): void {
  process.nextTick(() => held.push(executionAsyncResource()));
}
