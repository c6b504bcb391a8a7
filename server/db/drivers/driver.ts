import { CompiledQuery, type DatabaseConnection, type Driver, type QueryResult } from "kysely";

export const UNSYNCED_MARK = "/* unsynced */";
export const LONG_READ_MARK = "/* long read */";

export interface Connection {
  query(query: CompiledQuery): Promise<QueryResult<unknown>>;
  release(): void;
}

/** What one kind of database must supply. */
export interface Backend {
  begin: string;
  connect(): Promise<Connection>;
  close(): Promise<void>;
  /** Turns the driver's own errors into those of `errors.ts`, and passes the rest through. */
  translate(error: unknown): unknown;
}

/** A Kysely driver whose failures mean the same thing on every database. */
export function createDriver(backend: Backend): Driver {
  const releases = new WeakMap<DatabaseConnection, () => void>();
  const fail = (error: unknown): never => {
    throw backend.translate(error);
  };
  const run = async (connection: DatabaseConnection, sql: string): Promise<void> => {
    await connection.executeQuery(CompiledQuery.raw(sql));
  };

  return {
    init: async () => {},
    destroy: backend.close,
    async acquireConnection() {
      const { query, release } = await backend.connect().catch(fail);
      const connection: DatabaseConnection = {
        executeQuery: <Row>(compiled: CompiledQuery) =>
          query(compiled).catch(fail) as Promise<QueryResult<Row>>,
        streamQuery() {
          throw new Error("Read large results in batches: streaming is not supported.");
        },
      };
      releases.set(connection, release);
      return connection;
    },
    releaseConnection: async (connection) => releases.get(connection)?.(),
    beginTransaction: (connection) => run(connection, backend.begin),
    commitTransaction: (connection) => run(connection, "commit"),
    // A full disk or a lost connection has already rolled back, and its error is the one to report.
    rollbackTransaction: (connection) => run(connection, "rollback").catch(() => {}),
  };
}
