import { isIP } from "node:net";
import type { ConnectionOptions } from "node:tls";
import pg from "pg";
import { loadTlsContext, type Tls } from "../tls.ts";
import { readPassword } from "./files.ts";
import { isSocket, type PostgresServer, type PostgresSettings } from "./url.ts";

/** Whether each attempt on one server uses TLS. */
const ATTEMPTS: Record<Tls["use"], boolean[]> = {
  never: [false],
  "if-needed": [false, true],
  "if-offered": [true, false],
  always: [true],
};

/** Returns a function that connects to the first server that will do, starting with the last that did. */
export function postgresConnector(
  settings: PostgresSettings,
  timeoutMs: number,
): () => Promise<pg.Client> {
  let { servers } = settings;
  // A server that is silent must leave time for the others. A socket answers at once.
  const share = timeoutMs / Math.max(servers.filter((server) => !isSocket(server)).length, 1);
  const askedMs = (settings.connectTimeoutSeconds ?? 0) * 1000;
  const limitMs = askedMs > 0 ? Math.min(share, askedMs) : share;

  return async () => {
    const failures: unknown[] = [];
    for (const server of servers) {
      const deadline = performance.now() + limitMs;
      for (const usesTls of isSocket(server) ? [false] : ATTEMPTS[settings.tls.use]) {
        const leftMs = Math.ceil(deadline - performance.now());
        if (leftMs <= 0) break;
        const ssl = usesTls && tlsOptions(settings.tls, server);
        try {
          const client = await connectTo(server, settings, ssl, leftMs);
          servers = [server, ...servers.filter((other) => other !== server)];
          return client;
        } catch (error) {
          failures.push(error);
        }
      }
    }
    throw failures.find(isTelling) ?? failures[0];
  };
}

/** A refused password says more than that another attempt found no server, or no TLS. */
function isTelling(error: unknown): boolean {
  return !/ENOENT|ECONNREFUSED|does not support SSL/.test(String(error) + Object(error).code);
}

function tlsOptions(tls: Tls, { host }: PostgresServer): ConnectionOptions {
  return {
    ...loadTlsContext(tls),
    host,
    ...(!isIP(host) && { servername: host }),
    rejectUnauthorized: tls.verify !== "nothing",
    ...(tls.verify !== "name" && { checkServerIdentity: () => undefined }),
  };
}

async function connectTo(
  server: PostgresServer,
  settings: PostgresSettings,
  ssl: ConnectionOptions | false,
  timeoutMs: number,
): Promise<pg.Client> {
  const { user, database, password, passwordFile } = settings;
  const hosts = isSocket(server) ? [server.host, "localhost"] : [server.host];
  const entry = [hosts, [String(server.port)], [database], [user]];
  const config = {
    ...settings.driver,
    host: server.address ?? server.host,
    port: server.port,
    user,
    database,
    password: password ?? (() => readPassword(passwordFile, entry)),
    ssl,
    sslnegotiation: ssl && settings.directTls ? ("direct" as const) : ("postgres" as const),
    enableChannelBinding: ssl !== false && settings.channelBinding !== "disable",
    connectionTimeoutMillis: timeoutMs,
  };
  const client = new pg.Client(config);
  // A fault while connecting rejects the call that it interrupts. Unheard, it would end the process.
  client.on("error", () => {});
  try {
    await Promise.race([refuseWeakAuthentication(client, settings), client.connect()]);
    if (settings.mustWrite) await requireWritable(client);
    return client;
  } catch (error) {
    client.connection.stream.destroy();
    throw error;
  }
}

/**
 * The pg package answers whatever the server asks, even with the password in clear. This hangs up
 * first, and rejects, where `channel_binding` or `require_auth` forbids the method.
 */
function refuseWeakAuthentication(
  { connection }: pg.Client,
  { authMethods, channelBinding }: PostgresSettings,
): Promise<never> {
  return new Promise((_, reject) => {
    let [asked, isBound] = ["none", false];
    let proven = "none";

    function check(method: string): void {
      const isUnbound = channelBinding === "require" && !(isBound && method === "scram-sha-256");
      if (authMethods.includes(method) && !isUnbound) return;
      const option = isUnbound ? "channel_binding" : "require_auth";
      reject(new Error(`${option} forbids the server's way of signing in: ${method}`));
      connection.stream.destroy();
    }

    function onAsked(method: string, mechanisms: string[] = []): void {
      asked = method;
      isBound = "encrypted" in connection.stream && mechanisms.includes("SCRAM-SHA-256-PLUS");
      // SCRAM counts only once the server has shown that it knows the password too.
      if (method !== "scram-sha-256") proven = method;
      check(method);
    }

    connection
      .on("authenticationCleartextPassword", () => onAsked("password"))
      .on("authenticationMD5Password", () => onAsked("md5"))
      .on("authenticationSASL", ({ mechanisms }) => onAsked("scram-sha-256", mechanisms))
      .on("authenticationSASLFinal", () => {
        proven = asked;
      })
      .once("readyForQuery", () => check(proven));
  });
}

async function requireWritable(client: pg.Client): Promise<void> {
  const { rows } = await client.query("show transaction_read_only");
  if (rows[0].transaction_read_only === "on")
    throw new Error("the server is read-only, which target_session_attrs forbids");
}
