import { type Dialect, MysqlAdapter, MysqlIntrospector, MysqlQueryCompiler } from "kysely";
import type { ResultSetHeader } from "mysql2";
import { GatehouseError } from "../../../../shared/errors.ts";
import { messageOf } from "../../../runtime/messages.ts";
import { ConstraintError, cannotWrite, DeadlockError, databaseUnavailable } from "../../errors.ts";
import { createDriver } from "../driver.ts";
import { abandonAfterMs, createPool, type PoolOptions, type Wire } from "../pool.ts";
import { connectToMysql } from "./connect.ts";
import type { MysqlSettings } from "./url.ts";

export function mysqlDialect(settings: MysqlSettings, options: PoolOptions): Dialect {
  return {
    createAdapter: () => new MysqlAdapter(),
    createQueryCompiler: () => new MysqlQueryCompiler(),
    createIntrospector: (db) => new MysqlIntrospector(db),
    createDriver: () =>
      createDriver({
        begin: "begin",
        translate,
        ...createPool(() => connect(settings, options), options),
      }),
  };
}

async function connect(settings: MysqlSettings, options: PoolOptions): Promise<Wire> {
  const connection = await connectToMysql(settings, {
    charset: "utf8mb4",
    timezone: "Z",
    connectTimeout: options.timeoutMs,
    // MySQL's BOOLEAN is TINYINT(1).
    typeCast(field, next) {
      const value = next();
      return field.type === "TINY" && value !== null ? value !== 0 : value;
    },
  });
  const client = connection.promise();
  const wire: Wire = {
    async query({ sql, parameters }) {
      const [result] = await client.query(sql, [...parameters]);
      if (Array.isArray(result)) return { rows: result };
      const { insertId, affectedRows } = result as ResultSetHeader;
      return { rows: [], insertId: BigInt(insertId), numAffectedRows: BigInt(affectedRows) };
    },
    // The driver's own `destroy` only half-closes, and then waits on a server that may be silent.
    cut: () => void connection.stream.destroy(),
    end: () => client.end(),
    isEncrypted: "encrypted" in connection.stream,
    isBroken: false,
  };
  for (const event of ["error", "end"]) {
    connection.on(event, () => {
      wire.isBroken = true;
    });
  }

  const limits = `, innodb_lock_wait_timeout = ${Math.ceil(options.timeoutMs / 1000)},
    wait_timeout = ${Math.ceil(abandonAfterMs(options) / 1000)}`;
  // The driver escapes values with backslashes, which a server's own sql_mode could switch off.
  await client.query(`set session sql_mode = 'STRICT_ALL_TABLES,NO_ENGINE_SUBSTITUTION',
    autocommit = 1, default_storage_engine = InnoDB ${options.patient ? "" : limits}`);
  // As in PostgreSQL: a read made after taking a lock must see what its last holder wrote.
  await client.query("set session transaction isolation level read committed");
  return wire;
}

const DUPLICATE = 1062;
const DEADLOCK = 1213;
const FOREIGN_KEY = [1451, 1452];
const FULL_OR_READ_ONLY = [3, 1021, 1036, 1114, 1290, 1792, 1836];
/** Too many connections, shutting down, an engine fault, a lock wait, or killed. */
const UNAVAILABLE = [1030, 1040, 1053, 1180, 1205, 1317, 1927, 1969, 3024, 4031];

function translate(error: unknown): unknown {
  if (error instanceof GatehouseError) return error;
  // Anything that the server did not say itself is a fault of the connection.
  const { errno = 0, sqlMessage } = error as { errno?: number; sqlMessage?: string };
  if (!sqlMessage || UNAVAILABLE.includes(errno)) return databaseUnavailable(error);
  // The message quotes the value too, so keep only the index's name.
  if (errno === DUPLICATE)
    return new ConstraintError("unique", /'([^']*)'$/.exec(messageOf(error))?.[1]);
  if (FOREIGN_KEY.includes(errno)) return new ConstraintError("foreign_key");
  if (errno === DEADLOCK) return new DeadlockError(error);
  return FULL_OR_READ_ONLY.includes(errno) ? cannotWrite(error) : error;
}
