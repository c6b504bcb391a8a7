import { once } from "node:events";
import type { Worker } from "node:worker_threads";
import { startThread } from "../../../runtime/threads.ts";

/** Every round hashes the password again, so a long one multiplies the cost. */
const MAX_PASSWORD_BYTES = 256;
const IDLE_MS = 10_000;

/** Each with the timer that will end it. The hasher limits how many are at work. */
const idle = new Map<Worker, NodeJS.Timeout>();

/** `crypt`, off the event loop. A password that is too long gives "", which is no hash. */
export async function cryptInThread(password: string, stored: string): Promise<string> {
  if (Buffer.byteLength(password) > MAX_PASSWORD_BYTES) return "";
  const [worker = startThread("crypt-worker", import.meta.url)] = idle.keys();
  clearTimeout(idle.get(worker));
  idle.delete(worker);

  worker.ref();
  worker.postMessage([password, stored]);
  const [made] = await once(worker, "message");

  worker.unref();
  const end = (): void => void (idle.delete(worker) && worker.terminate());
  idle.set(worker, setTimeout(end, IDLE_MS).unref());
  return made;
}
