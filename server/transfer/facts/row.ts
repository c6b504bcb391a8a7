import { isDeepStrictEqual } from "node:util";
import type { ZodType } from "zod";
import { messageOf } from "../../runtime/messages.ts";
import type { Cell } from "../columns/cell.ts";

/** An entry's cells, read by field. It notes each value that is read and yet not kept. */
export class Row {
  /** For the summary, which counts equal notes together. So a note never quotes a value. */
  readonly notes: string[] = [];
  readonly #byField = new Map<string, Cell[]>();

  constructor(cells: Cell[]) {
    for (const cell of cells) {
      if (!cell.field || cell.value === undefined) continue;
      const others = this.#byField.get(cell.field);
      if (!others) this.#byField.set(cell.field, [cell]);
      else others.splice(others.findLastIndex(({ rank }) => rank <= cell.rank) + 1, 0, cell);
    }
  }

  /** Those that have a value, best first. */
  all(field: string): Cell[] {
    return this.#byField.get(field) ?? [];
  }

  /** For a field that has room for one value. */
  best(field: string): Cell | undefined {
    const cells = this.all(field);
    const best = cells[0];
    for (const cell of cells) {
      if (cell !== best && !isDeepStrictEqual(cell.value, best?.value))
        this.drop(cell, `the ${field} is taken from ${best?.column}`);
    }
    return best;
  }

  /** A value that cannot be read refuses the row. */
  require<Value>(field: string, parse: (value: unknown) => Value): Value | undefined {
    const cell = this.best(field);
    return cell && read(cell, parse);
  }

  /** For a fact that does not bear on access: a value that cannot be read is dropped. */
  prefer<Value>(field: string, parse: (value: unknown) => Value): Value | undefined {
    const cell = this.best(field);
    return cell && this.readOrDrop(cell, parse);
  }

  readOrDrop<Value>(cell: Cell, parse: (value: unknown) => Value): Value | undefined {
    try {
      if (cell.fault) throw new Error(cell.fault);
      return parse(cell.value);
    } catch (error) {
      return void this.drop(cell, messageOf(error));
    }
  }

  drop({ column }: Cell, reason: string): void {
    this.notes.push(`Dropped ${column}: ${reason}`);
  }
}

export function read<Value>(cell: Cell, parse: (value: unknown) => Value): Value {
  try {
    if (cell.fault) throw new Error(cell.fault);
    return parse(cell.value);
  } catch (error) {
    throw refusal(cell, messageOf(error));
  }
}

export function refusal({ column }: Pick<Cell, "column">, reason: string): Error {
  return new Error(`column ${column}: ${reason}`);
}

export function valid<Value>(schema: ZodType<Value>, value: unknown, what: string): Value {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  const [issue] = result.error.issues;
  const where = issue?.path.filter((key) => typeof key === "string").join(".");
  throw new Error(`the ${what} is not valid: ${where ? `${where}: ` : ""}${issue?.message}`);
}
