import { type Dialect, PostgresAdapter, PostgresIntrospector, PostgresQueryCompiler } from "kysely";
import pg from "pg";
import { GatehouseError } from "../../../../shared/errors.ts";
import { ConstraintError, cannotWrite, DeadlockError, databaseUnavailable } from "../../errors.ts";
import { createDriver } from "../driver.ts";
import { abandonAfterMs, createPool, type PoolOptions, type Wire } from "../pool.ts";
import { postgresConnector } from "./connect.ts";
import type { PostgresSettings } from "./url.ts";

export function postgresDialect(settings: PostgresSettings, options: PoolOptions): Dialect {
  const connect = postgresConnector(settings, options.timeoutMs);
  return {
    createAdapter: () => new PostgresAdapter(),
    createQueryCompiler: () => new PostgresQueryCompiler(),
    createIntrospector: (db) => new PostgresIntrospector(db),
    createDriver: () =>
      createDriver({
        begin: "begin isolation level read committed",
        translate,
        ...createPool(async () => prepare(await connect(), options), options),
      }),
  };
}

async function prepare(client: pg.Client, options: PoolOptions): Promise<Wire> {
  // No id, count or amount that is stored passes 2^53.
  client.setTypeParser(pg.types.builtins.INT8, Number);
  const wire: Wire = {
    async query({ sql, parameters }) {
      // The driver would write a Date in local time, whose old offsets are not whole minutes.
      const values = parameters.map((value) =>
        value instanceof Date ? value.toISOString() : value,
      );
      const { rows, rowCount } = await client.query(sql, values);
      return { rows, numAffectedRows: BigInt(rowCount ?? 0) };
    },
    cut: () => void client.connection.stream.destroy(),
    end: () => client.end(),
    isEncrypted: "encrypted" in client.connection.stream,
    isBroken: false,
  };
  client.on("error", () => {
    wire.isBroken = true;
  });

  const limits = `set statement_timeout = ${options.timeoutMs};
    set idle_in_transaction_session_timeout = ${abandonAfterMs(options)}`;
  await client.query(`set time zone 'UTC'; set datestyle = ISO; ${options.patient ? "" : limits}`);
  return wire;
}

/** By SQLSTATE: appendix A of PostgreSQL's manual. */
function translate(error: unknown): unknown {
  if (error instanceof GatehouseError) return error;
  // Anything that the server did not say itself is a fault of the connection.
  if (!(error instanceof pg.DatabaseError)) return databaseUnavailable(error);
  const { code = "", constraint } = error;
  if (code === "23505") return new ConstraintError("unique", constraint);
  if (code === "23503") return new ConstraintError("foreign_key");
  if (code === "40P01") return new DeadlockError(error);
  if (code === "53100" || code === "25006") return cannotWrite(error);
  return /^(08|25P03|40|53|55P03|57|58)/.test(code) ? databaseUnavailable(error) : error;
}
