import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

export default defineConfig(({ mode }) => ({
  test: {
    // The system tests need programs that npm cannot install. docs/testing.md lists them.
    include:
      mode === "system"
        ? ["system-tests/*.test.ts", "system-tests/modules/*.test.ts"]
        : ["{client,server,shared}/**/*.test.ts"],
    // Some tests run the built command, and it must never be a stale one.
    globalSetup: "scripts/steps/global-setup.js",
    testTimeout: 60_000,
    hookTimeout: 60_000,
    // The server runs in the test's own process, so its modules are loaded once for each worker.
    isolate: false,
    // One more than the cores, since tests spend much of their time waiting for the disk or a poll.
    maxWorkers: mode === "system" ? 1 : availableParallelism() + 1,
    coverage: { include: ["server/**/*.ts", "shared/**/*.ts"], exclude: ["server/testing/**"] },
  },
}));
