import { type DestinationStream, type Logger, pino } from "pino";

export type { Logger };

/** JSON lines, or readable ones when standard output is a terminal. */
export async function createLogger(level: string, to?: DestinationStream): Promise<Logger> {
  const options = {
    level,
    base: undefined,
    timestamp: pino.stdTimeFunctions.isoTime,
    serializers: { err: describeError },
  };
  if (to || !process.stdout.isTTY) return pino(options, to);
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
