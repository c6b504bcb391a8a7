import { once } from "node:events";
import { extname } from "node:path";
import { Worker } from "node:worker_threads";

/** Every round hashes the password again, so a long one multiplies the cost. */
const MAX_PASSWORD_BYTES = 256;
const IDLE_MS = 10_000;

/** Each with the timer that will end it. The hasher limits how many are at work. */
const idle = new Map<Worker, NodeJS.Timeout>();

/** `crypt`, off the event loop. A password that is too long gives "", which is no hash. */
export async function cryptInThread(password: string, stored: string): Promise<string> {
  if (Buffer.byteLength(password) > MAX_PASSWORD_BYTES) return "";
  const [worker = startWorker()] = idle.keys();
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

function startWorker(): Worker {
  const extension = extname(import.meta.filename);
  const url = new URL(`crypt-worker${extension}`, import.meta.url);
  if (extension !== ".ts") return new Worker(url, { execArgv: [] });
  // In a checkout this runs from source, and a thread inherits no loader for that.
  const [loader, file] = [import.meta.resolve("tsx/esm/api"), url.href].map((each) =>
    JSON.stringify(each),
  );
  const start = `import(${loader}).then(({ tsImport }) => tsImport(${file}, ${file}))`;
  return new Worker(start, { eval: true, execArgv: [] });
}
