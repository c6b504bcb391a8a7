import type { CompiledQuery, QueryResult } from "kysely";
import { Pool } from "tarn";
import { databaseUnavailable } from "../errors.ts";
import type { Backend, Connection } from "./driver.ts";

export interface PoolOptions {
  connections: number;
  /** How long to wait for a connection or a reply. */
  timeoutMs: number;
  /** For migrations and copies, whose statements may take as long as they need. */
  patient?: boolean;
  onConnect?: (wire: Wire) => void;
}

/** Shorter than the time after which a server is told to drop a silent client. */
const IDLE_MS = 5000;

/** A node that stalls inside a transaction holds its locks for no longer than this. */
export function abandonAfterMs({ timeoutMs }: PoolOptions): number {
  return IDLE_MS + 2000 + timeoutMs;
}

/** One open connection to a database server. */
export interface Wire {
  query(query: CompiledQuery): Promise<QueryResult<unknown>>;
  /** Drops the socket, and waits for nothing. */
  cut(): void;
  /** Says goodbye first. */
  end(): Promise<void>;
  isEncrypted: boolean;
  isBroken: boolean;
}

/** A pool in which every wait has a deadline, since a server that has gone silent raises no error. */
export function createPool(
  open: () => Promise<Wire>,
  { connections, timeoutMs, patient, onConnect }: PoolOptions,
): Pick<Backend, "connect" | "close"> {
  const pool = new Pool<Wire>({
    create: open,
    validate: (wire) => !wire.isBroken,
    destroy: (wire) =>
      wire.isBroken ? wire.cut() : withDeadline(wire, wire.end(), 1000).catch(() => {}),
    min: 0,
    max: connections,
    acquireTimeoutMillis: timeoutMs,
    createTimeoutMillis: timeoutMs,
    idleTimeoutMillis: IDLE_MS,
    propagateCreateError: true,
  });

  pool.on("createSuccess", (_, wire) => onConnect?.(wire));

  async function connect(): Promise<Connection> {
    const wire = await pool.acquire().promise.catch((cause: unknown) => {
      throw databaseUnavailable(cause);
    });
    return {
      async query(query) {
        if (wire.isBroken) throw databaseUnavailable(new Error("The connection was lost."));
        try {
          return await (patient
            ? wire.query(query)
            : withDeadline(wire, wire.query(query), timeoutMs));
        } catch (error) {
          // It may still be inside the transaction, which the next caller must not inherit.
          if (query.sql === "rollback") wire.isBroken = true;
          throw error;
        }
      },
      release: () => void pool.release(wire),
    };
  }

  return { connect, close: async () => void (await pool.destroy()) };
}

function withDeadline<Result>(wire: Wire, reply: Promise<Result>, ms: number): Promise<Result> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => {
      wire.isBroken = true;
      wire.cut();
      reject(databaseUnavailable(new Error(`The database gave no reply in ${ms} ms.`)));
    }, ms);
    reply.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}
