import { buffer } from "node:stream/consumers";
import type { Notices } from "../installation.ts";
import { decodeText } from "../runtime/decode-text.ts";
import { messageOf } from "../runtime/messages.ts";

/** On standard error, so that `--json` stays parsable. */
export const terminalNotices: Notices = {
  info: (message) => console.error(`Note: ${message}`),
  warn: (message) => console.error(`warning: ${message}`),
};

/** Never from an argument, which other users and the shell's history would see. */
export async function readPassword(fromStdin: boolean | undefined): Promise<string> {
  if (fromStdin) {
    try {
      return decodeText(await buffer(process.stdin)).replace(/\r?\n$/, "");
    } catch (error) {
      throw new Error(`The password ${messageOf(error)}.`);
    }
  }
  if (!process.stdin.isTTY) {
    throw new Error(
      "There is no terminal to ask for the password on. Pipe it in with --password-stdin.",
    );
  }
  const { default: prompt } = await import("@inquirer/password");
  const password = await prompt({ message: "Password:", mask: true });
  if (password === (await prompt({ message: "Again:", mask: true }))) return password;
  throw new Error("The two passwords differ. Try again.");
}

/** Users' text must not be able to send the terminal commands. */
export function printable(value: unknown): string {
  return String(value ?? "").replace(/[\p{Cc}\p{Bidi_Control}]/gu, "\uFFFD");
}

/** Rewrites one line on a terminal, and says nothing to a file. Empty text clears it. */
export function showProgress(text: string): void {
  if (process.stderr.isTTY) process.stderr.write(`\r\x1b[K${text}`);
}

export function printTable(columns: string[], rows: Record<string, unknown>[]): void {
  const cells = [
    columns.map((column) => column.toUpperCase()),
    ...rows.map((row) => columns.map((column) => printable(row[column]))),
  ];
  const widths = columns.map((_, index) =>
    cells.reduce((width, line) => Math.max(width, line[index]?.length ?? 0), 0),
  );
  for (const line of cells) {
    console.log(
      line
        .map((cell, index) => cell.padEnd(widths[index] ?? 0))
        .join("  ")
        .trimEnd(),
    );
  }
}
