import { once } from "node:events";
import type { Socket } from "node:net";
import mysql, { type Connection, type ConnectionOptions, type SslOptions } from "mysql2";
import { codeOf } from "../../../runtime/messages.ts";
import { loadTlsContext, readOptionFile } from "../tls.ts";
import type { MysqlSettings } from "./url.ts";

/** With the parts that mysql2's types leave out. */
export type MysqlConnection = Connection & { stream: Socket; serverCapabilityFlags: number };

const CLIENT_SSL = 0x800;

export async function connectToMysql(
  settings: MysqlSettings,
  own: ConnectionOptions,
): Promise<MysqlConnection> {
  try {
    return await connect(settings, own);
  } catch (error) {
    const { tls } = settings;
    // An old server may offer only versions of TLS that Node no longer speaks.
    if (tls.use === "if-offered" && codeOf(error) === "HANDSHAKE_SSL_ERROR")
      return connectToMysql({ ...settings, tls: { ...tls, use: "never" } }, own);
    if (codeOf(error) !== "PUBLIC_KEY_RETRIEVAL_NOT_ALLOWED") throw error;
    throw new Error(
      "this account's password can only be sent over TLS or under the server's RSA key. Turn TLS on, or add server-public-key-path=FILE to the URL, or on a network that you trust allowPublicKeyRetrieval=true",
    );
  }
}

async function connect(
  { driver, tls, serverKeyFile }: MysqlSettings,
  own: ConnectionOptions,
): Promise<MysqlConnection> {
  const context = tls.use === "never" ? undefined : (loadTlsContext(tls) as SslOptions);
  const connection = mysql.createConnection({
    ...driver,
    ...own,
    ...(serverKeyFile && { serverPublicKey: readOptionFile(serverKeyFile) }),
    ssl: tls.profile,
  }) as MysqlConnection;
  // A fault while connecting rejects the call that it interrupts. Unheard, it would end the process.
  connection.on("error", () => {});

  const ssl = context && {
    ...(connection.config.ssl as SslOptions),
    ...context,
    rejectUnauthorized: tls.verify !== "nothing",
    verifyIdentity: tls.verify === "name",
  };
  // mysql2 has no "if offered", but it reads this only after the server's greeting. To hang up and
  // try again would count towards max_connect_errors, at which a server blocks the client.
  Object.defineProperty(connection.config, "ssl", {
    get: () => (tls.use === "always" || connection.serverCapabilityFlags & CLIENT_SSL) && ssl,
  });
  // For an IP address mysql2 gives Node no name to check. Node then takes this one, or "localhost".
  Object.assign(connection.stream, { _host: driver.host });

  try {
    await once(connection, "connect");
    return connection;
  } catch (error) {
    connection.stream.destroy();
    throw error;
  }
}
