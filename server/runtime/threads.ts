import { Worker } from "node:worker_threads";

/** Runs the file of that name which stands beside `moduleUrl`, the caller's `import.meta.url`. */
export function startThread(name: string, moduleUrl: string, workerData?: unknown): Worker {
  const isSource = moduleUrl.endsWith(".ts");
  const url = new URL(`${name}.${isSource ? "ts" : "js"}`, moduleUrl);
  const options = { execArgv: [], workerData };
  if (!isSource) return new Worker(url, options);
  // In a checkout this runs from source, and a thread inherits no loader for that.
  const [loader, file] = [import.meta.resolve("tsx/esm/api"), url.href].map((each) =>
    JSON.stringify(each),
  );
  const start = `import(${loader}).then(({ tsImport }) => tsImport(${file}, ${file}))`;
  return new Worker(start, { ...options, eval: true });
}
