import { once } from "node:events";
import { connect, createServer } from "node:net";
import { sql } from "kysely";
import { afterAll, beforeAll, onTestFinished } from "vitest";
import { startDatabaseServer } from "../../scripts/steps/database-servers.js";
import { isEncrypted, openDatabase } from "../../server/db/database.ts";
import { parseDatabaseUrl } from "../../server/db/drivers/target.ts";

export const SERVERS = ["postgres", "mariadb"];

/** A database server for the tests of one `describe`. For "sqlite" its URL is blank. */
export function useDatabaseServer(kind: string, options = {}) {
  const server = { url: "" };
  if (kind === "sqlite") return server;
  beforeAll(async () => void Object.assign(server, await startDatabaseServer(kind, options)));
  afterAll(() => server.remove());
  return server;
}

/** Connects as Gatehouse does, runs the statements, and returns the first row of the last. */
export async function ask(url: string, statements: string[], env = {}) {
  const db = await openDatabase(parseDatabaseUrl(url, env), { connections: 1, timeoutMs: 30_000 });
  try {
    const results = [];
    for (const statement of statements) results.push(await sql.raw(statement).execute(db));
    return { row: results.at(-1).rows[0], isEncrypted: isEncrypted(db) };
  } finally {
    await db.destroy();
  }
}

/** Stands between a node and its database, and can go silent as a cut cable does: no reply, no reset. */
export async function startStallingProxy(databaseUrl: string) {
  const sockets = new Set();
  let isStalled = false;
  const keep = (socket) => {
    sockets.add(socket);
    return socket.on("error", () => {});
  };
  const proxy = createServer({ allowHalfOpen: true }, (client) => {
    keep(client);
    if (!isStalled)
      client.pipe(keep(connect(Number(new URL(databaseUrl).port), "127.0.0.1"))).pipe(client);
  }).listen(0, "127.0.0.1");
  await once(proxy, "listening");
  onTestFinished(() => {
    proxy.close();
    for (const socket of sockets) socket.destroy();
  });

  return {
    url: Object.assign(new URL(databaseUrl), { port: proxy.address().port }).href,
    stop() {
      isStalled = true;
      for (const socket of sockets) socket.unpipe();
    },
    /** New connections work again. The old ones stay silent for good. */
    start() {
      isStalled = false;
    },
  };
}
