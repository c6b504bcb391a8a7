import { type ColumnUse, UnsettledColumns } from "../transfer/columns/survey.ts";
import type { ImportOptions, Report } from "../transfer/import-users.ts";
import type { Note } from "../transfer/tally.ts";
import { printable } from "./terminal.ts";

/** The totals in one line, and then what became of each column. */
export function summarize({ tally, columns }: Report, { dryRun, update }: ImportOptions): string {
  const { imported, updated, withoutPassword, unchanged, differs, refused } = tally;
  const totals = [
    `${dryRun ? "Would import" : "Imported"} ${counted(imported, "account")}.`,
    update && `${dryRun ? "Would update" : "Updated"} ${updated}.`,
    withoutPassword > 0 && `With no password until it is reset: ${withoutPassword}.`,
    unchanged > 0 && `Imported by an earlier run: ${unchanged}.`,
    differs > 0 &&
      `Different from the account that an earlier run made, and not applied: ${differs}.`,
    refused > 0 && `Refused: ${refused}. Mend those rows and run it again.`,
  ];
  const notes = [...tally.notes].map(([text, note]) => `${text} (${rowsOf(note)}).`);
  return toText([totals.filter(Boolean).join(" "), ...describe(columns), ...notes]);
}

/** What is wrong with each column that stopped the run, and how to settle it. Throws any other error. */
export function explainStop(error: unknown): string {
  if (!(error instanceof UnsettledColumns)) throw error;
  const remedies = error.columns.flatMap(({ column, alarm }) => {
    if (!alarm) return [];
    const keep = alarm.field
      ? `Keep it with --map ${quoted(`${alarm.field}=${column}`)}, or drop`
      : "Drop";
    return `  ${column} may hold ${alarm.what} (row ${alarm.row}). ${keep} it with --ignore ${quoted(column)}.`;
  });
  const others = describe(error.columns.filter(({ alarm }) => !alarm));
  return toText([error.message, ...remedies, ...others]);
}

function describe(columns: ColumnUse[]): string[] {
  const used = columns
    .filter(({ fields }) => fields.size > 0)
    .map(({ column, fields }) =>
      fields.has(column) ? column : `${column} as ${[...fields].join(" and ")}`,
    );
  const dropped = columns.filter((use) => use.dropped > 0);
  const ignored = dropped.map((use) => `${use.column} (${counted(use.dropped, "value")} dropped)`);
  const empty = columns
    .filter((use) => use.fields.size + use.dropped === 0)
    .map(({ column }) => column);
  const roles = dropped.find(({ column }) => /roles?$/i.test(column))?.column;
  return [
    used.length > 0 && `Columns used: ${used.join(", ")}.`,
    `Columns ignored: ${ignored.join(", ") || "none"}.`,
    empty.length > 0 && `Columns with no values: ${empty.join(", ")}.`,
    roles &&
      `Roles from another system are left out. To keep them, add --map ${quoted(`roles=${roles}`)}.`,
  ].filter((line) => typeof line === "string");
}

function rowsOf({ count, rows }: Note): string {
  if (count === 1) return `row ${rows[0]}`;
  return `${count} rows: ${rows.join(", ")}${count > rows.length ? " and more" : ""}`;
}

function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/** So that it can be pasted into a shell, whatever the file calls the column. */
function quoted(argument: string): string {
  return /^[\w.:=-]+$/.test(argument) ? argument : `'${argument.replaceAll("'", `'\\''`)}'`;
}

function toText(lines: string[]): string {
  return lines.map(printable).join("\n");
}
