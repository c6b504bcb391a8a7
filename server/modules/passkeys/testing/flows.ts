import { PASSWORD } from "../../../testing/client.ts";
import { softwarePasskey } from "./authenticator.ts";

/** Asks for options, and gives the reply's body. */
export async function optionsFrom(client, path: string, body?: object) {
  const reply = await client.post(`/api/v1${path}/options`, body);
  if (reply.status !== 200) throw new Error(`No options from ${path}: ${reply.text}`);
  return reply.body;
}

export async function tryToAdd(person, passkey, { name = undefined, ...odd } = {}) {
  const proof = person.confirmation
    ? { confirmation: person.confirmation }
    : { password: PASSWORD };
  const response = passkey.create(await optionsFrom(person, "/passkeys", proof), odd);
  return person.post("/api/v1/passkeys", { response, name });
}

/** The passkey, with the id that the server gave it as `rowId`. */
export async function addPasskey(person, { name = undefined, ...usual } = {}) {
  const passkey = softwarePasskey(usual);
  const reply = await tryToAdd(person, passkey, { name });
  if (reply.status !== 201) throw new Error(`The passkey was refused: ${reply.text}`);
  return { ...passkey, rowId: reply.body.id };
}

export async function signInWith(app, passkey, odd = {}) {
  const options = await app.post("/api/v1/auth/passkey/options");
  if (options.status !== 200) return options;
  return app.post("/api/v1/auth/passkey", { response: passkey.get(options.body, odd) });
}

export async function signUpWith(app, passkey, account: object) {
  const options = await app.post("/api/v1/auth/passkey/register/options", account);
  if (options.status !== 200) return options;
  return app.post("/api/v1/auth/passkey/register", { response: passkey.create(options.body) });
}
