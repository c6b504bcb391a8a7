import { executionAsyncResource } from "node:async_hooks";
import { setFlagsFromString } from "node:v8";

const heldTicks: object[] = [];

/**
 * Prevents two ways in which V8 makes a long-running server slower, and leaves it so. It acts on the
 * whole process, so the library does not call it. Call it after the start, since a changed flag makes
 * V8 refuse the compiled code that Node ships for its own modules.
 */
export function keepSpeedSteady(): void {
  // Node makes an object for each tick, several to a request. If none is alive when an idle server
  // collects garbage, V8 forgets their shape, and from then on makes each one the slow way.
  process.nextTick(() => heldTicks.push(executionAsyncResource()));

  // After one unlucky collection, V8 takes a request's objects for long-lived ones, and makes all
  // later ones in the part of the heap that is costly to clean.
  setFlagsFromString("--no-allocation-site-pretenuring");
}
