import type { ConnectionOptions } from "mysql2";
import { type OptionFile, optionFile } from "../tls.ts";
import { UrlOptions } from "../url-options.ts";
import { type MysqlTls, takeTls } from "./tls.ts";

export interface MysqlSettings {
  driver: ConnectionOptions & { host: string; port: number };
  tls: MysqlTls;
  serverKeyFile: OptionFile | undefined;
}

/** mysql2's options that are passed on. Its others would change the rows that queries return. */
const TEXTS = ["localAddress", "flags", "serverPublicKey", "password2", "password3"];
const FLAGS = ["compress", "enableKeepAlive", "enableCleartextPlugin", "insecureAuth"];
const NUMBERS = ["keepAliveInitialDelay", "maxAllowedPacket"];

export function readMysqlUrl(text: string): { settings: MysqlSettings; warnings: string[] } {
  // A URL that names a socket needs no host, but the parser does.
  const url = parseUrl(text.replace(/^(\w+:\/\/[^/?#]*@)(?=[/?]|$)/, "$1localhost"));
  // Clients write ssl-mode, ssl_mode, sslmode and sslMode.
  const options = new UrlOptions(url.query, (name) => name.replace(/[-_]/g, "").toLowerCase());
  const socket = ["socket", "socketPath", "unix_socket"].map((name) => options.take(name));
  const socketPath = socket.find(Boolean) ?? (url.host.startsWith("/") ? url.host : undefined);
  const serverKeyFile = optionFile(
    "server-public-key-path",
    options.take("server-public-key-path"),
  );
  // A pinned key keeps the password from an impostor, and TLS that checks nothing would not.
  const isSafeWithout = socketPath ?? serverKeyFile ?? options.has("serverPublicKey");
  const tls = takeTls(options, isSafeWithout ? "never" : "if-offered");

  function either(name: string, inUrl: string): string | undefined {
    const inQuery = options.take(name);
    if (inUrl && inQuery && inUrl !== inQuery)
      options.warn(`gives the ${name} twice, and the option is ignored`);
    return inUrl || inQuery;
  }

  if (!/^utf8mb4/i.test(options.take("charset") ?? "utf8mb4"))
    options.warn("has charset, which is ignored: text is always utf8mb4");
  const mayFetchKey = ["allowPublicKeyRetrieval", "get-server-public-key"].map((name) =>
    options.flag(name),
  );
  const driver = {
    ...Object.fromEntries([
      ...TEXTS.map((name) => [name, options.take(name)]),
      ...FLAGS.map((name) => [name, options.flag(name)]),
      ...NUMBERS.map((name) => [name, options.number(name)]),
    ]),
    host: url.host || "localhost",
    port: Number(url.port || 3306),
    socketPath,
    user: either("user", url.user),
    password: either("password", url.password) ?? options.take("password1"),
    database: either("database", url.database),
    allowPublicKeyRetrieval: mayFetchKey.includes(true),
  };
  return { settings: { driver, tls, serverKeyFile }, warnings: options.finish() };
}

type Part = "host" | "port" | "user" | "password" | "database";

function parseUrl(text: string): Record<Part, string> & { query: URLSearchParams } {
  try {
    const url = new URL(text);
    return {
      host: decodeURIComponent(url.hostname.replace(/^\[(.*)\]$/, "$1")),
      port: url.port,
      user: decodeURIComponent(url.username),
      password: decodeURIComponent(url.password),
      database: decodeURIComponent(url.pathname.slice(1)),
      query: url.searchParams,
    };
  } catch {
    throw new Error("is not a valid URL (percent-encode any of / ? # @ % in the password)");
  }
}
