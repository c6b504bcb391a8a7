import { once } from "node:events";
import { connect, createServer } from "node:net";
import { afterAll, beforeAll, onTestFinished } from "vitest";
import { startDatabaseServer } from "../../scripts/steps/database-servers.js";

export const SERVERS = ["postgres", "mariadb"];

/** A database server for the tests of one `describe`. For "sqlite" its URL is blank. */
export function useDatabaseServer(kind: string) {
  const server = { url: "" };
  if (kind === "sqlite") return server;
  beforeAll(async () => void Object.assign(server, await startDatabaseServer(kind)));
  afterAll(() => server.remove());
  return server;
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
