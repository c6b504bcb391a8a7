import type { Cell } from "../columns/cell.ts";
import { STATUS } from "../columns/fields.ts";
import { isNoTime, readingsOf } from "../columns/times.ts";
import { toFlag, toText, toWord } from "../columns/values.ts";
import { type Row, read } from "./row.ts";

const SIGNS = ["disabled", "enabled", "status", "banned", "banned_until"];

/** Any one sign disables an account. A guess could enable one, so what is unclear refuses the row. */
export function isDisabled(row: Row, nowMs: number): boolean | undefined {
  if (SIGNS.every((field) => row.all(field).length === 0)) return undefined;
  const each = (field: string, parse: (value: unknown) => boolean): boolean[] =>
    row.all(field).map((cell) => read(cell, parse));
  const closed = [
    ...each("disabled", saysClosed),
    ...each("enabled", (value) => isClosedWord(value) ?? !hasHappened(value)),
    ...each("status", isClosedStatus),
  ].includes(true);

  const banned = each("banned", saysClosed).includes(true);
  const ends = row.all("banned_until").filter(({ value }) => !isNoTime(String(value).trim()));
  const running = ends.filter((cell) => read(cell, (value) => isAhead(value, nowMs)));
  const isBanEnd = ({ column, rank }: Cell): boolean => rank < 0 || /ban/i.test(column);
  const hasRunOut = running.length === 0 && ends.some(isBanEnd);

  if (running.length > 0)
    row.notes.push("Disabled until an admin enables them, since bans here have no end");
  if (banned && hasRunOut && !closed) row.notes.push("Enabled, since their ban has run out");
  return closed || running.length > 0 || (banned && !hasRunOut);
}

/** A flag, or the time at which it became true. */
export function hasHappened(value: unknown): boolean {
  const text = toText(value);
  const flag = isNoTime(text) ? false : toFlag(text);
  if (flag !== undefined) return flag;
  // Which day it was does not matter here.
  if (readingsOf(text).length > 0 || /^\d+[-/. ]\w+[-/. ]\d+/.test(text)) return true;
  throw new Error("it must be true or false, or a time");
}

function saysClosed(value: unknown): boolean {
  return isClosedWord(value) ?? hasHappened(value);
}

function isClosedWord(value: unknown): boolean | undefined {
  const text = toWord(value);
  if (STATUS.closed.test(text)) return true;
  return STATUS.open.test(text) ? false : undefined;
}

function isClosedStatus(value: unknown): boolean {
  const isClosed = STATUS.reset.test(toWord(value)) ? false : isClosedWord(value);
  if (isClosed !== undefined) return isClosed;
  throw new Error("it is no status that is known; write active or disabled there");
}

function isAhead(value: unknown, nowMs: number): boolean {
  const verdicts = new Set(readingsOf(toText(value)).map((time) => time > nowMs));
  if (verdicts.size === 1) return verdicts.has(true);
  throw new Error("it must be a time such as 2030-01-31T09:00:00Z");
}
