import type { AccountFields } from "../../auth/accounts/store.ts";
import type { Transfer } from "../../auth/call.ts";
import type { Config } from "../../config.ts";
import type { Cells } from "../columns/cells.ts";
import { STATUS } from "../columns/fields.ts";
import { readExported } from "./exported.ts";
import { readExtras, readLinks, readRoles } from "./extras.ts";
import { isVerified, readDisplayName, readNames } from "./names.ts";
import { type HashOptions, mustReset, readHash } from "./password.ts";
import type { Person } from "./person.ts";
import { Row, valid } from "./row.ts";
import { hasHappened, isDisabled } from "./standing.ts";
import { readTotp } from "./totp.ts";

export interface Reading extends HashOptions {
  nowMs: number;
  config: Config;
  transfers: readonly Transfer[];
}

/** Undefined for an entry that is no person. Throws what is wrong with it. */
export function toPerson({ kind, cells }: Cells, reading: Reading): Person | undefined {
  if (kind === "other") return undefined;
  const row = new Row(cells);
  if (kind === "exported") return readExported(row, reading.transfers);

  const names = readNames(row);
  const roles = readRoles(row);
  const hasBanRole = roles?.some((role) => STATUS.closed.test(role));
  if (hasBanRole) row.notes.push("Disabled, since they have a role such as banned");
  const isReset = mustReset(row);
  if (isReset) row.notes.push("Must reset their password, so the old one is not imported");
  const givenHash = readHash(row, isReset ? { ...reading, unknownHash: "reset" } : reading);
  const totp = readTotp(row);

  const account: Partial<AccountFields> = Object.assign(
    readExtras(row, reading.config.languages.codes),
    names,
    {
      name: readDisplayName(row),
      roles,
      email_verified: isVerified(row, names.email),
      disabled: hasBanRole || isDisabled(row, reading.nowMs),
      service: row.require("service", hasHappened),
      password_hash: isReset ? null : givenHash,
    },
  );
  if (account.service) row.notes.push("Service accounts, which cannot sign in");
  return { account, givenHash, totp, modules: linksFor(row, reading), notes: row.notes };
}

/** The core knows the key under which a module takes links, and nothing else of that module. */
function linksFor(row: Row, { config, transfers }: Reading): Person["modules"] {
  const links = readLinks(row);
  if (links.length === 0) return undefined;
  const transfer = transfers.find(({ key }) => key === "identities");
  const taken = links.filter((link) => {
    const objection = transfer ? objectionTo(transfer, config, [link]) : "no module here takes it";
    if (objection)
      row.notes.push(`Dropped a link to ${link.provider}: ${objection.replace(/\.$/, "")}`);
    return !objection;
  });
  return transfer && taken.length > 0
    ? { identities: valid(transfer.schema, taken, "list of links") }
    : undefined;
}

function objectionTo(transfer: Transfer, config: Config, given: unknown): string | undefined {
  const { data, error } = transfer.schema.safeParse(given);
  return error ? error.issues[0]?.message : transfer.objection?.(config, data);
}
