import { Secret } from "otpauth";
import { pbkdf2Hash } from "../../auth/passwords/foreign/spellings.ts";
import { FACTOR } from "../columns/concerns.ts";
import { toList } from "../columns/values.ts";
import { totpFault } from "../facts/totp.ts";
import { Nested, type Part } from "./nested.ts";

const BOOKKEEPING = ["id", "priority", "counter", "digits", "period", "config", "version"];

export function credentials(value: unknown): Part[] | undefined {
  return Nested.listOf(value)?.flatMap((credential): Part[] => {
    const name = credential.text("type")?.toLowerCase() ?? "password";
    // Newer exports keep the same facts as JSON text in two fields.
    credential.open("secretData", "credentialData", "additionalParameters");
    if (name === "password-history") return [{ name: "history", value: true }];
    if (!/^(password|t?otp)$/.test(name)) return [{ name, value: true, concern: FACTOR }];
    const parts = name === "password" ? password(credential) : [totp(credential)];
    return [...parts, ...credential.rest(...BOOKKEEPING, "hashLength", "hashIterations")];
  });
}

export function requiredActions(value: unknown): Part[] {
  return toList(value).map((name) => {
    if (/^update.password$/i.test(name)) return { name, value: true, field: "must_reset" };
    if (/^verify.email$/i.test(name)) return { name, value: false, field: "email_verified" };
    return { name, value: true };
  });
}

function password(facts: Nested): Part[] {
  const algorithm = facts.text("algorithm")?.toLowerCase() ?? "unknown";
  const rounds = facts.text("hashIterations");
  const [salt = "", hash = ""] = [facts.text("salt"), facts.text("hashedSaltedValue", "value")];
  const digest = algorithm === "pbkdf2" ? "sha1" : algorithm.replace("pbkdf2-", "");
  const value =
    algorithm === "argon2"
      ? argon2Hash(facts, rounds, `${salt}$${hash}`.replaceAll("=", ""))
      : pbkdf2Hash(digest, rounds, salt, hash);
  return [
    { name: "password", field: "password_hash", value },
    facts.part("must_reset", "temporary"),
  ];
}

function argon2Hash(facts: Nested, passes: string | undefined, saltAndHash: string): string {
  const version = facts.text("version") === "1.0" ? 16 : 19;
  const cost = `m=${facts.text("memory") ?? 7168},t=${passes},p=${facts.text("parallelism") ?? 1}`;
  return `$argon2${facts.text("type") ?? "id"}$v=${version}$${cost}$${saltAndHash}`;
}

function totp(facts: Nested): Part {
  const secret = facts.text("value", "hashedSaltedValue");
  // Unless it says otherwise, the key is the text's own bytes.
  const isBase32 = facts.text("secretEncoding")?.toUpperCase() === "BASE32";
  const [kind, algorithm] = [facts.text("subType"), facts.text("algorithm")];
  const [digits, period] = [facts.text("digits"), facts.text("period")];
  return {
    name: "otp",
    field: "totp_secret",
    value: secret && !isBase32 ? Secret.fromUTF8(secret).base32 : (secret ?? true),
    fault: secret ? totpFault({ kind, algorithm, digits, period }) : "it has no secret",
  };
}
