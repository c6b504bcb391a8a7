import { DAY, MINUTE } from "../../runtime/clock.ts";

const CLOCK = String.raw`(?:(?:T|,?\s+(?:at )?)(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d+))?)?\s*([ap]m)?)?`;
const ZONE = String.raw`\s*(?:Z|UTC|GMT)?\s*(?:([+-])(\d\d):?(\d\d)?)?(?: UTC| \([\w ]+\))?`;
const MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split(" ");

type Day = [year: number, month: number, day: number];

/** Each way of writing a date, and the days that it may mean. */
const DATES: [RegExp, (a: string, b: string, c: string) => Day[]][] = [
  [dated(String.raw`(\d{4})[-/.](\d\d?)[-/.](\d\d?)`), (y, m, d) => [day(y, m, d)]],
  [dated(String.raw`((?:19|20)\d\d)(\d\d)(\d\d)`), (y, m, d) => [day(y, m, d)]],
  [dated(String.raw`(\d\d?)\.(\d\d?)\.(\d{4})`), (d, m, y) => [day(y, m, d)]],
  [dated(String.raw`(\d\d?)[-/](\d\d?)[-/](\d{4})`), (a, b, y) => [day(y, a, b), day(y, b, a)]],
  [dated(String.raw`(\d\d?)[- ]([a-z]{3,9})\.?[- ](\d{4})`), (d, m, y) => [day(y, m, d)]],
  [dated(String.raw`([a-z]{3,9})\.? (\d\d?),? (\d{4})`), (m, d, y) => [day(y, m, d)]],
];

/** Some databases write a zero date for none. */
export function isNoTime(text: string): boolean {
  return /^(0(\.0+)?|false|none|nat|never|-infinity|000[01]-.*)$/i.test(text);
}

/**
 * The moments that the text may mean: none if it is no time, and two for 01/02/2030. A time with no
 * zone is in UTC, so that the machine's own zone changes nothing.
 */
export function readingsOf(text: string): number[] {
  if (/^infinity$/i.test(text)) return [Number.POSITIVE_INFINITY];
  for (const [pattern, daysOf] of DATES) {
    const [, a = "", b = "", c = "", ...clock] = pattern.exec(text) ?? [];
    if (!a) continue;
    const times = daysOf(a, b, c).map((each) => midnightOf(each) + sinceMidnight(clock));
    return [...new Set(times.filter(Number.isFinite))];
  }
  return /^\d+(\.\d+)?$/.test(text) ? counted(Number(text)) : [];
}

export function toTime(text: string): Date | undefined {
  if (isNoTime(text)) return undefined;
  const [time = Number.NaN, other] = readingsOf(text);
  if (other !== undefined) throw new Error("its day could be its month; write the year first");
  const date = new Date(time);
  // The years that every database can store.
  if (date.getUTCFullYear() >= 1000 && date.getUTCFullYear() <= 9999) return date;
  throw new Error("it is not a time such as 2030-01-31T09:00:00Z");
}

function dated(date: string): RegExp {
  return new RegExp(`^(?:[a-z]{3,9},? )??${date}${CLOCK}${ZONE}$`, "i");
}

function day(year: string, month: string, date: string): Day {
  const named = MONTHS.indexOf(month.slice(0, 3).toLowerCase()) + 1;
  return [Number(year), named || Number(month), Number(date)];
}

function midnightOf([year, month, date]: Day): number {
  const time = new Date(Date.UTC(year, month - 1, date));
  return time.getUTCMonth() === month - 1 ? time.getTime() : Number.NaN;
}

function sinceMidnight(clock: (string | undefined)[]): number {
  const [hour = 0, minute = 0, second = 0, fraction = "", half, sign, zoneHours, zoneMinutes] =
    clock;
  const hours = half ? (Number(hour) % 12) + (/^p/i.test(half) ? 12 : 0) : Number(hour);
  if (hours > 24 || Number(minute) > 59 || Number(second) > 60) return Number.NaN;
  const zone = (Number(zoneHours ?? 0) * 60 + Number(zoneMinutes ?? 0)) * (sign === "-" ? -1 : 1);
  const ms = Number(second) * 1000 + Number(fraction.padEnd(3, "0").slice(0, 3));
  return (hours * 60 + Number(minute) - zone) * MINUTE + ms;
}

/** A spreadsheet's days since 1900, or Unix time. The number's size tells its unit. */
function counted(number: number): number[] {
  if (number >= 25_569 && number < 3e6) return [Math.round((number - 25_569) * DAY)];
  if (number < 1e8) return [];
  return [Math.round(number < 5e11 ? number * 1000 : number < 5e14 ? number : number / 1000)];
}
