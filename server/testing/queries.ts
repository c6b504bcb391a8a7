import { vi } from "vitest";

/** How many statements the app runs during `work`. It stops the app's polling for good. */
export async function countQueries(app, work: () => Promise<unknown>) {
  await Promise.all([app.services.follower.stop(), app.stopBackgroundWork()]);
  const compile = vi.spyOn(app.db.getExecutor(), "compileQuery");
  await work();
  const { length } = compile.mock.calls;
  compile.mockRestore();
  return length;
}
