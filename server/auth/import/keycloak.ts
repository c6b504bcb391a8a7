import { pbkdf2Hash } from "../passwords/foreign-hashes.ts";
import { type Fields, fieldName, textOf, toFields } from "./fields.ts";

/** The password among a Keycloak user's credentials, as a PHC string. */
export function keycloakHash(credentials: unknown[]): string | undefined {
  const password = credentials
    .map(toFields)
    .find((each) => fieldName(textOf(each, "type") ?? "password") === "password");
  if (!password) return undefined;
  // Newer exports keep the same facts as JSON text in two fields.
  const facts = new Map([
    ...password,
    ...nested(password, "secretdata"),
    ...nested(password, "credentialdata"),
  ]);
  const algorithm = textOf(facts, "algorithm")?.toLowerCase() ?? "unknown";
  const iterations = textOf(facts, "hashiterations");
  const [salt = "", hash = ""] = [
    textOf(facts, "salt"),
    textOf(facts, "hashedsaltedvalue", "value"),
  ];

  if (algorithm !== "argon2") {
    return pbkdf2Hash(
      algorithm === "pbkdf2" ? "sha1" : algorithm.replace("pbkdf2-", ""),
      iterations,
      salt,
      hash,
    );
  }
  const more = nested(facts, "additionalparameters");
  const version = textOf(more, "version") === "1.0" ? 16 : 19;
  const cost = `m=${textOf(more, "memory") ?? 7168},t=${iterations},p=${textOf(more, "parallelism") ?? 1}`;
  return `$argon2${textOf(more, "type") ?? "id"}$v=${version}$${cost}$${salt.replaceAll("=", "")}$${hash.replaceAll("=", "")}`;
}

function nested(fields: Fields, name: string): Fields {
  const value = fields.get(name) ?? {};
  try {
    return toFields(typeof value === "string" ? JSON.parse(value) : value);
  } catch {
    throw new Error(`${name} is not a JSON object`);
  }
}
