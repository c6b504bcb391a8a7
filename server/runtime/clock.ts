/** Milliseconds since the epoch. Tests pass one that they can move. */
export type Clock = () => number;

export const SECOND = 1000;
export const MINUTE: number = 60 * SECOND;
export const HOUR: number = 60 * MINUTE;
export const DAY: number = 24 * HOUR;

const UNIT_SECONDS: Record<string, number> = { "": 1, s: 1, m: 60, h: 3600, d: 86_400 };

/** Reads `90`, `15m`, `1h` or `7d`. Anything else is NaN. */
export function toSeconds(duration: string): number {
  const [, amount, unit = ""] = /^(\d+) ?([smhd]?)$/.exec(duration.trim().toLowerCase()) ?? [];
  return Number(amount) * (UNIT_SECONDS[unit] ?? Number.NaN);
}
