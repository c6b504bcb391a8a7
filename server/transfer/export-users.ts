import { randomUUID } from "node:crypto";
import { existsSync } from "node:fs";
import { open, rename, rm } from "node:fs/promises";
import { type Account, everyAccount } from "../auth/accounts/store.ts";
import type { Call } from "../auth/call.ts";
import { codeOf } from "../runtime/messages.ts";
import { toExportLine } from "./export-line.ts";
import { totpSecretsOf } from "./totp-secrets.ts";

const BATCH_USERS = 500;

export interface Exported {
  users: number;
  withTotp: number;
}

/** The file appears whole or not at all, so that half of one is never taken for everybody. */
export async function exportUsers(
  call: Call,
  path: string,
  onProgress: (users: number) => void = () => {},
): Promise<Exported> {
  if (existsSync(path)) throw new Error(`${path} exists already. Name a new file.`);
  const partial = `${path}.${randomUUID().slice(0, 8)}.partial`;
  const file = await open(partial, "wx", 0o600).catch((error: unknown) => {
    throw new Error(`Cannot write the file ${path} (${codeOf(error)}). Check its folder.`);
  });
  const exported: Exported = { users: 0, withTotp: 0 };
  try {
    for await (const accounts of inBatches(everyAccount(call.db))) {
      await file.appendFile(await linesOf(call, accounts));
      exported.users += accounts.length;
      exported.withTotp += accounts.filter(({ totp_enabled }) => totp_enabled).length;
      onProgress(exported.users);
    }
    await file.sync();
    await file.close();
    await rename(partial, path);
  } finally {
    await file.close();
    await rm(partial, { force: true });
  }
  return exported;
}

async function linesOf(call: Call, accounts: Account[]): Promise<string> {
  const secrets = await totpSecretsOf(call, accounts);
  const lines = new Map(
    accounts.map((account) => [account.id, toExportLine(account, secrets.get(account.id))]),
  );
  for (const transfer of call.plugs.transfers) {
    for (const [id, data] of await transfer.export(call.db, [...lines.keys()]))
      Object.assign(lines.get(id) ?? {}, { [transfer.key]: data });
  }
  return [...lines.values()].map((line) => `${JSON.stringify(line)}\n`).join("");
}

async function* inBatches(accounts: AsyncIterable<Account>): AsyncGenerator<Account[]> {
  const batch: Account[] = [];
  for await (const account of accounts)
    if (batch.push(account) === BATCH_USERS) yield batch.splice(0);
  if (batch.length > 0) yield batch;
}
