import type { Transfer } from "../../auth/call.ts";
import { readoptHash } from "../../auth/passwords/foreign-hashes.ts";
import { exportLine } from "../export-line.ts";
import type { Person } from "./person.ts";
import { type Row, refusal, valid } from "./row.ts";
import { toSecret } from "./totp.ts";

/** A line of `users export`. Nothing in it is guessed at, or dropped. */
export function readExported(row: Row, transfers: readonly Transfer[]): Person {
  const given = Object.keys(exportLine.shape).map((key) => [key, row.best(key)?.value]);
  const result = exportLine.safeParse(Object.fromEntries(given));
  if (!result.success) {
    const [issue] = result.error.issues;
    throw refusal({ column: String(issue?.path[0]) }, String(issue?.message));
  }
  const { gatehouse_export, id, totp_secret, ...facts } = result.data;
  const password_hash = row.require("password_hash", (value) => readoptHash(String(value)));
  const totp = row.require("totp_secret", toSecret);

  const modules = transfers.flatMap(({ key, schema }) => {
    const data = row.require(key, (value) => valid(schema, value, "value"));
    return data === undefined ? [] : [[key, data] as const];
  });
  return {
    account: { ...facts, password_hash },
    id,
    givenHash: password_hash,
    totp,
    modules: modules.length > 0 ? Object.fromEntries(modules) : undefined,
    notes: row.notes,
  };
}
