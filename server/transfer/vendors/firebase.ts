import { readFile } from "node:fs/promises";
import { type FirebaseProject, firebaseHash } from "../../auth/passwords/foreign/spellings.ts";
import { UnusableHash } from "../../auth/passwords/foreign-hashes.ts";
import { decodeText } from "../../runtime/decode-text.ts";
import { codeOf } from "../../runtime/messages.ts";

const SUPERTOKENS = /^\$f_scrypt\$([^$]+)\$([^$]+)\$m=(\d+)\$r=(\d+)\$s=([^$]*)$/;

/** Reads the `hash_config { … }` block of Firebase's console, or the same as JSON. */
export async function readFirebaseProject(path: string): Promise<FirebaseProject> {
  const bytes = await readFile(path).catch((error: unknown) => {
    throw new Error(`Cannot read the file ${path} (${codeOf(error)}). Check its path.`);
  });
  const text = decodeText(bytes);
  function setting(name: string): string {
    const value = new RegExp(`${name}"?\\s*:\\s*"?([\\w+/=-]+)`).exec(text)?.[1];
    if (value) return value;
    throw new Error(`${path} has no ${name}. Copy the whole hash_config from Firebase's console.`);
  }
  if (setting("algorithm") !== "SCRYPT")
    throw new Error(
      `The algorithm in ${path} is not SCRYPT, the only one of Firebase's that is read.`,
    );
  return {
    signerKey: setting("base64_signer_key"),
    separator: setting("base64_salt_separator"),
    rounds: setting("rounds"),
    memoryCost: setting("mem_cost"),
  };
}

/** A Firebase hash with its project's parameters written in. Undefined for any other hash. */
export function withProject(
  hash: string,
  salt: string | undefined,
  project: FirebaseProject | undefined,
): string | undefined {
  const [, innerHash, innerSalt = "", memoryCost = "", rounds = "", separator = ""] =
    SUPERTOKENS.exec(hash) ?? [];
  if (!innerHash && !(salt && /^[\w+/-]{86}(==)?$/.test(hash))) return undefined;
  if (!project)
    throw new UnusableHash("if this is Firebase's scrypt, it needs --firebase-hash-config");
  return innerHash
    ? firebaseHash({ ...project, memoryCost, rounds, separator }, innerSalt, innerHash)
    : firebaseHash(project, salt ?? "", hash);
}
