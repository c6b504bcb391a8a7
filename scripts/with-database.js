// Runs a command with TEST_DATABASE_URL set to a throwaway server:
//   node scripts/with-database.js postgres npx vitest run
import { spawn } from "node:child_process";
import { once } from "node:events";
import { startDatabaseServer } from "./steps/database-servers.js";
import { useRamDisk } from "./steps/ram-disk.js";

useRamDisk();
const [kind, command, ...args] = process.argv.slice(2);
const server = await startDatabaseServer(kind);
try {
  const env = { ...process.env, TEST_DATABASE_URL: server.url, TEST_DATABASE_IS_THROWAWAY: "true" };
  const [status] = await once(spawn(command, args, { env, stdio: "inherit" }), "exit");
  process.exitCode = status ?? 1;
} finally {
  await server.remove();
}
