import { scryptHash } from "../../auth/passwords/foreign/spellings.ts";
import { FACTOR } from "../columns/concerns.ts";
import { isObject, toFlag } from "../columns/values.ts";
import { Nested, type Part } from "./nested.ts";

/** Some users of a password export have their address only here. */
export function identifiers(value: unknown): Part[] | undefined {
  return Nested.listOf(value)?.flatMap((identifier): Part[] => {
    const [name = "", text] = [identifier.text("type")?.toLowerCase(), identifier.take("value")];
    const isVerified = toFlag(identifier.take("verified"));
    const field = name === "email" || name === "username" ? name : undefined;
    return [
      { name, value: text, field, rank: 9 },
      // It vouches for this address alone, which may not be the account's.
      {
        name: "verified",
        value: name === "email" && isVerified ? text : null,
        field: "verified_emails",
      },
      ...identifier.rest(),
    ];
  });
}

export function customPasswordHash(value: unknown): Part[] | undefined {
  if (!isObject(value)) return undefined;
  const custom = new Nested(value);
  const algorithm = custom.text("algorithm")?.toLowerCase();
  const [hash, salt] = [new Nested(custom.take("hash")), new Nested(custom.take("salt"))];
  const encoding = new Nested(custom.take("password")).text("encoding") ?? "utf8";
  const part = { name: "hash", field: "password_hash" } as const;

  const fault =
    (encoding !== "utf8" && "its password was not hashed as UTF-8") ||
    (algorithm !== "scrypt" && salt.has("value") && "its hash has a salt apart from it");
  if (fault) return [{ ...part, value: true, fault: `${fault}, which is not supported` }];
  if (algorithm !== "scrypt") return [{ ...part, value: hash.take("value") }, ...custom.rest()];

  const cost = [
    custom.take("cost") ?? 16_384,
    custom.take("blockSize") ?? 8,
    custom.take("parallelization") ?? 1,
  ];
  return [
    { ...part, value: scryptHash(cost, inBase64(salt), inBase64(hash)) },
    ...custom.rest("keylen"),
  ];
}

export function mfaFactors(value: unknown): Part[] | undefined {
  return Nested.listOf(value)?.flatMap((factor): Part[] => {
    const totp = new Nested(factor.take("totp"));
    const others = [...totp.rest().filter(({ name }) => name !== "secret"), ...factor.rest()];
    return [
      { name: "totp", field: "totp_secret", value: totp.take("secret") },
      ...others.map((part) => ({ ...part, concern: FACTOR })),
    ];
  });
}

function inBase64(encoded: Nested): string {
  const encoding = encoded.text("encoding");
  const known = encoding === "hex" || encoding === "base64" ? encoding : "utf8";
  return Buffer.from(encoded.text("value") ?? "", known).toString("base64");
}
