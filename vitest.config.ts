import { randomUUID } from "node:crypto";
import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

/** Some tests run the built command, and it must never be a stale one. */
const SET_UP = "scripts/steps/global-setup.js";

/** These hold the server to a second, or race it, so nothing runs beside them. */
const ALONE = ["examples", "rolling-restart", "second-service", "secret-change"].map(
  (name) => `system-tests/${name}.test.ts`,
);

// The server runs in the test's own process, so its modules are loaded once for each worker.
const common = { isolate: false, testTimeout: 60_000, hookTimeout: 60_000 };

const unit = {
  ...common,
  include: ["{client,server,shared}/**/*.test.ts"],
  globalSetup: SET_UP,
  // One more than the cores, since tests spend much of their time waiting for the disk or a poll.
  maxWorkers: availableParallelism() + 1,
  coverage: { include: ["server/**/*.ts", "shared/**/*.ts"], exclude: ["server/testing/**"] },
};

const env = { TEST_RUN_ID: randomUUID() };

// The system tests need programs that npm cannot install. docs/testing.md lists them.
const system = {
  globalSetup: [SET_UP, "system-tests/support/global-setup.ts"],
  projects: [
    {
      name: "together",
      include: ["system-tests/*.test.ts", "system-tests/modules/*.test.ts"],
      exclude: ALONE,
      maxWorkers: 2,
      testTimeout: 120_000,
    },
    { name: "alone", include: ALONE, maxWorkers: 1 },
  ].map((group, groupOrder) => ({ test: { ...common, ...group, env, sequence: { groupOrder } } })),
};

export default defineConfig(({ mode }) => ({ test: mode === "system" ? system : unit }));
