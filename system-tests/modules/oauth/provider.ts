import { freePort } from "../../../server/runtime/free-port.ts";
import { startApp } from "../../../server/testing/app.ts";
import { CLI } from "../../../server/testing/process.ts";
import { blocksOf } from "../../support/pages.ts";
import { sh } from "../../support/shell.ts";

/** Other people's clients go where discovery sends them, so PUBLIC_URL has to be true. */
export async function startProvider(settings = {}) {
  const PORT = String(await freePort());
  return startApp({ PORT, PUBLIC_URL: `http://127.0.0.1:${PORT}`, RATE_LIMIT: "off", ...settings });
}

/** A guide's one block that has `mark`, with nothing changed but what `changes` names. */
export function recipe(page: string, language: string, mark: string, changes = {}) {
  const found = blocksOf(page, language).filter((block) => block.includes(mark));
  if (found.length !== 1) throw new Error(`${page} has ${found.length} blocks with ${mark}.`);
  return Object.entries(changes).reduce((text, [old, now]) => text.replaceAll(old, now), found[0]);
}

/** Runs a guide's `clients create`, and gives the secret that it prints. */
export async function addClient({ env }, page: string, clientId: string, changes = {}) {
  const program = { "npx --no gatehouse": `"${process.execPath}" "${CLI}"` };
  const command = recipe(page, "sh", `--client-id ${clientId} `, { ...program, ...changes });
  return /^client_secret: (\S+)/m.exec(await sh(env.DATA_DIR, command, env))?.[1];
}
