import { type DestinationStream, destination, type Logger, pino } from "pino";

export type { Logger };

/** JSON lines, or readable ones when standard output is a terminal. */
export async function createLogger(level: string, to?: DestinationStream): Promise<Logger> {
  const options = {
    level,
    base: undefined,
    timestamp: pino.stdTimeFunctions.isoTime,
    serializers: { err: describeError },
  };
  if (to) return pino(options, to);
  if (!process.stdout.isTTY) {
    // When the log's disk is full, lines are dropped past a backlog, and the server goes on.
    const output = destination({ sync: true, maxLength: 1024 * 1024 }).on("error", () => {});
    return pino(options, output);
  }
  const { build } = await import("pino-pretty");
  return pino(options, build({ singleLine: true, sync: true, translateTime: "SYS:HH:MM:ss" }));
}

// Only these properties: drivers hang the query and its values on their errors.
function describeError(error: unknown): object {
  if (!(error instanceof Error)) return { message: String(error) };
  return {
    message: error.message,
    code: "code" in error ? error.code : undefined,
    stack: error.stack,
    cause: error.cause === undefined ? undefined : describeError(error.cause),
  };
}
