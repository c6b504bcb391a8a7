import type { Entry } from "../files/entry.ts";
import type { Cell } from "./cell.ts";
import type { CellReader } from "./cells.ts";
import type { Choices } from "./choices.ts";
import type { Beside, Concern } from "./concerns.ts";
import { DateOrders } from "./date-order.ts";
import { keyOf } from "./values.ts";

/** Past this, as when an object's keys are ids, further names are counted under their parent. */
const MAX_COLUMNS = 500;

export interface ColumnUse {
  column: string;
  /** What its values were read as. */
  fields: Set<string>;
  /** How many values have no field, and are dropped. */
  dropped: number;
  /** The first sign that such a value bears on access. */
  alarm?: Concern & { row: number };
}

export interface Survey {
  entries: number;
  columns: ColumnUse[];
  dates: DateOrders;
}

/** Reads the whole file before anything is written, and throws if the operator must settle a column. */
export async function surveyFile(
  entries: AsyncIterable<Entry[]>,
  reader: CellReader,
  choices: Choices,
  onProgress?: (entries: number) => void,
): Promise<Survey> {
  const uses = new Map<string, ColumnUse>();
  const absent = new Map(choices);
  const mappings = [...choices.values()].filter(({ field }) => field);
  const dates = new DateOrders();
  let count = 0;

  function note(cell: Cell, row: number, beside: Beside): void {
    const concern = cell.value === undefined ? undefined : cell.judge?.(cell.value, beside);
    let { column } = cell;
    if (!uses.has(column)) {
      const isChosen = absent.delete(keyOf(column));
      if (uses.size >= MAX_COLUMNS && !isChosen) column = column.replace(/\..*/s, ".*");
    }
    const use = uses.get(column) ?? { column, fields: new Set(), dropped: 0 };
    uses.set(column, use);
    if (cell.value === undefined) return;
    dates.learn(cell);
    if (cell.field) use.fields.add(cell.field);
    else use.dropped++;
    use.alarm ??= concern && { ...concern, row };
  }

  for await (const some of entries) {
    for (const entry of some) {
      const { kind, cells = [] } = ("value" in entry && attempt(reader, entry.value)) || {};
      if (kind === "exported" && mappings.length > 0)
        throw new Error("The file is Gatehouse's own export, which takes no --map.");
      const has = (...fields: string[]): boolean =>
        cells.some(({ field = "", value }) => value !== undefined && fields.includes(field));
      const beside = {
        hasHash: has("password_hash"),
        hasBan: has("banned", "disabled", "banned_until"),
      };
      for (const cell of cells) note(cell, entry.row, beside);
    }
    count += some.length;
    onProgress?.(count);
  }

  const columns = [...uses.values()];
  const missing = [...absent.values()].find(({ field }) => field);
  if (missing && columns.length > 0) {
    const names = columns.map(({ column }) => column).join(", ");
    throw new Error(`--map names the column ${missing.column}, but the file has only: ${names}.`);
  }
  if (columns.some(({ alarm }) => alarm)) throw new UnsettledColumns(columns);
  return { entries: count, columns, dates };
}

export class UnsettledColumns extends Error {
  readonly columns: ColumnUse[];

  constructor(columns: ColumnUse[]) {
    const names = columns.filter(({ alarm }) => alarm).map(({ column }) => column);
    super(`Nothing was imported. Say what these columns mean: ${names.join(", ")}.`);
    this.columns = columns;
  }
}

/** An entry that cannot be taken apart is refused later, by its number. */
function attempt(reader: CellReader, entry: unknown): ReturnType<CellReader["read"]> | undefined {
  try {
    return reader.read(entry);
  } catch {
    return undefined;
  }
}
