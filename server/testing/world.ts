import { existsSync, readdirSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { createUser } from "../auth/accounts/create.ts";
import { startApp } from "./app.ts";
import { PASSWORD, signedIn } from "./client.ts";
import { coreKit } from "./core-kit.ts";
import { startAppWithMail } from "./mail-app.ts";

const MODULES = fileURLToPath(new URL("../modules/", import.meta.url));

/**
 * Each module's rows in the tables that hold all of them to the same rules. They are found and not
 * listed, so that deleting a module's folder takes its rows along.
 */
export const KITS = [coreKit];
for (const folder of readdirSync(MODULES)) {
  const path = `${MODULES}${folder}/testing/kit.ts`;
  if (existsSync(path)) KITS.push((await import(path)).kit);
}

/** An app with every module on, a mailbox, an admin, and as many people as a test asks for. */
export async function startWorld(settings = {}, options = {}) {
  const parts = [];
  for (const kit of KITS) parts.push({ kit, ...(await kit.setUp?.()) });
  const methods = parts.flatMap((part) => part.methods ?? []);
  const base = Object.assign({ RATE_LIMIT: "off" }, ...parts.map((part) => part.settings));
  const all = { ...base, SIGN_IN_METHODS: methods.join(), ...settings };
  const started = await startAppWithMail(all, options);
  const { app } = started;
  let people = 0;

  async function person(fields = {}) {
    const username = `person${++people}`;
    const email = `${username}@example.com`;
    const account = { username, email, email_verified: true, password: PASSWORD, ...fields };
    await createUser(app.services, account);
    const reply = await app.login(username);
    return { ...signedIn(app, reply), confirmation: reply.body.confirmation, username, email };
  }

  return {
    ...started,
    parts,
    methods,
    person,
    admin: await app.signUpAdmin(),
    /** A second node on the same database, with other settings. */
    node: (more = {}, others = {}) =>
      startApp({ ...app.env, ...more }, { clock: app.clock, ...others }),
  };
}
