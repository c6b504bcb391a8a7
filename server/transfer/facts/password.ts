import { type FirebaseProject, pbkdf2Hash } from "../../auth/passwords/foreign/spellings.ts";
import { adoptHash, isKnownHash, UnusableHash } from "../../auth/passwords/foreign-hashes.ts";
import type { Cell } from "../columns/cell.ts";
import { STATUS } from "../columns/fields.ts";
import { toWord } from "../columns/values.ts";
import { withProject } from "../vendors/firebase.ts";
import { type Row, read, refusal } from "./row.ts";
import { hasHappened } from "./standing.ts";

export interface HashOptions {
  unknownHash?: "refuse" | "reset";
  firebase?: FirebaseProject;
}

/** Django writes an exclamation mark, and 40 random characters, for an account with no password. */
const NO_PASSWORD = /^!(\w{40})?$/;

/** The file's hash, as it is stored here. */
export function readHash(row: Row, options: HashOptions): string | undefined {
  const cell = row.best("password_hash");
  if (!cell || NO_PASSWORD.test(String(cell.value))) return undefined;
  const isRival = ({ value, rank }: Cell): boolean =>
    value !== cell.value && (cell.rank >= 0 || rank < 0) && isKnownHash(String(value));
  const rival = row.all("password_hash").find(isRival);
  if (rival) throw refusal(rival, `${cell.column} holds another password. Choose one with --map`);

  try {
    if (cell.fault) throw new UnusableHash(cell.fault);
    return adoptHash(completed(row, String(cell.value).trim(), options));
  } catch (error) {
    if (!(error instanceof UnusableHash)) throw error;
    if (options.unknownHash === "reset") return void row.drop(cell, error.message);
    throw refusal(
      cell,
      `${error.message}. To import it with no password, add --unknown-hash reset`,
    );
  }
}

/** Whoever set a temporary password knows it, so it is not imported. */
export function mustReset(row: Row): boolean {
  return (
    row.all("must_reset").some((cell) => read(cell, hasHappened)) ||
    row.all("status").some(({ value }) => STATUS.reset.test(toWord(value)))
  );
}

/** With what other columns add to it. */
function completed(row: Row, hash: string, { firebase }: HashOptions): string {
  const saltCell = row.best("password_salt");
  const salt = saltCell && String(saltCell.value).trim();
  const whole = withProject(hash, salt, firebase);
  if (whole) return whole;
  if (saltCell && isKnownHash(hash) && !hash.includes(String(salt))) {
    const remedy = `If the hash was made without it, add --ignore ${saltCell.column}`;
    throw refusal(saltCell, `a salt apart from the hash is not supported. ${remedy}`);
  }
  // Clerk writes this one as Django does, but with the salt in base64.
  const [label, rounds, encodedSalt = "", value = ""] = hash.split("$");
  const isClerks = label === "pbkdf2_sha256" && row.best("password_hasher")?.value === label;
  return isClerks ? pbkdf2Hash("sha256", rounds, encodedSalt, value) : hash;
}
