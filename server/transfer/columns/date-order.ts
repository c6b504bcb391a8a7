import type { Cell } from "./cell.ts";

const YEAR_LAST = /^\s*(\d\d?)[-/](\d\d?)[-/](\d{4})(?!\d)/;
const TIME_FIELDS = ["created_at", "last_sign_in_at", "banned_until"];

/** Learns from a date such as 25/04/2024 what 02/05/2024 means in the same column. */
export class DateOrders {
  /** By column. One that has shown both is no guide. */
  readonly #seen = new Map<string, Set<"day first" | "month first">>();

  learn(cell: Cell): void {
    const [, first, second] = matchOf(cell) ?? [];
    if (Number(first) > 12 === Number(second) > 12) return;
    const orders = this.#seen.get(cell.column) ?? new Set();
    this.#seen.set(cell.column, orders.add(Number(first) > 12 ? "day first" : "month first"));
  }

  /** Puts the year first, in the cells whose order is known. */
  apply(cells: Cell[]): void {
    for (const cell of cells) {
      const orders = this.#seen.get(cell.column);
      if (orders?.size !== 1 || !matchOf(cell)) continue;
      const yearFirst = orders.has("day first") ? "$3-$2-$1" : "$3-$1-$2";
      cell.value = String(cell.value).replace(YEAR_LAST, yearFirst);
    }
  }
}

function matchOf({ field = "", value }: Cell): RegExpExecArray | null {
  return typeof value === "string" && TIME_FIELDS.includes(field) ? YEAR_LAST.exec(value) : null;
}
