import { createPrivateKey, createPublicKey, type KeyObject, sign, verify } from "node:crypto";
import { readFileSync } from "node:fs";
import { decodeText } from "../runtime/decode-text.ts";
import { codeOf } from "../runtime/messages.ts";

export interface PrivateKey {
  key: KeyObject;
  algorithm: string;
}

const CURVE_ALGORITHMS: Record<string, string> = {
  prime256v1: "ES256",
  secp384r1: "ES384",
  secp521r1: "ES512",
};

/** The algorithm that a key is used with, unless its owner names another. */
export function algorithmOf(key: KeyObject): string | undefined {
  const { modulusLength = 0, namedCurve = "" } = key.asymmetricKeyDetails ?? {};
  // RFC 7518 section 3.3 requires 2048 bits.
  if (key.asymmetricKeyType === "rsa") return modulusLength >= 2048 ? "RS256" : undefined;
  return key.asymmetricKeyType === "ed25519" ? "EdDSA" : CURVE_ALGORITHMS[namedCurve];
}

/** Every algorithm that a key can be used with. */
export function algorithmsFor(key: KeyObject): string[] {
  const usual = algorithmOf(key);
  if (usual === "RS256") return ["RS256", "RS384", "RS512", "PS256", "PS384", "PS512"];
  if (usual === "EdDSA") return ["EdDSA", "Ed25519"];
  return usual ? [usual] : [];
}

/** Reads a private key from a path or from the text itself. Messages never quote the input. */
export function readPrivateKey(pathOrText: string): PrivateKey {
  const pem = readPem(pathOrText);
  if (/BEGIN ENCRYPTED|Proc-Type: ?4,ENCRYPTED/.test(pem)) {
    throw new Error("is encrypted (`openssl pkey -in KEY` writes it without the passphrase)");
  }
  if (pem.includes("BEGIN OPENSSH")) {
    throw new Error("is in OpenSSH's format, not PEM (`openssl genpkey` makes a PEM key)");
  }
  if (!pem.includes("PRIVATE KEY-----")) {
    throw new Error("is a public key or a certificate, but signing needs the private key");
  }
  const key = parsed(() => createPrivateKey(pem));
  const algorithm = algorithmOf(key);
  if (algorithm !== "RS256" && algorithm !== "ES256" && algorithm !== "EdDSA") {
    throw new Error("must be an RSA key of 2048 bits or more, a P-256 key or an Ed25519 key");
  }
  if (!signsCorrectly(key)) throw new Error("is damaged: it fails to verify its own signature");
  return { key, algorithm };
}

/** Reads a public key or a certificate, in the same forms. */
export function readPublicKey(pathOrText: string): KeyObject {
  const pem = readPem(pathOrText);
  if (pem.includes("PRIVATE KEY-----")) {
    throw new Error("is a private key; give only the public one (`openssl pkey -in KEY -pubout`)");
  }
  return parsed(() => createPublicKey(pem));
}

function signsCorrectly(key: KeyObject): boolean {
  const digest = key.asymmetricKeyType === "ed25519" ? null : "sha256";
  const message = Buffer.from("test");
  return parsed(() => verify(digest, message, createPublicKey(key), sign(digest, message, key)));
}

function parsed<Value>(parse: () => Value): Value {
  try {
    return parse();
  } catch {
    throw new Error("is a PEM that cannot be read: it may be cut short");
  }
}

function readPem(pathOrText: string): string {
  const pem = findPem(pathOrText) ?? findPem(readKeyFile(pathOrText.trim()));
  if (!pem) throw new Error("names a file that holds no PEM key");
  return pem;
}

function readKeyFile(path: string): string {
  try {
    return decodeText(readFileSync(path));
  } catch (error) {
    const cause = codeOf(error) || "not text";
    throw new Error(`is neither a whole PEM key nor the path of a readable one (${cause})`);
  }
}

/** Undoes what shells and dashboards do to a PEM: base64, `\n` for line breaks, or none at all. */
function findPem(text: string): string | undefined {
  const decoded = text.includes("-----BEGIN") ? text : Buffer.from(text, "base64").toString();
  const unescaped = decoded.replace(/\\+[rn]/g, "\n");
  const blocks = [
    ...unescaped.matchAll(/(-----BEGIN [A-Z\d ]+-----)(.*?)(-----END [A-Z\d ]+-----)/gs),
  ];
  const tidy = blocks.map(([, begin, body = "", end]) =>
    [begin, body.trim().replace(/\s+/g, "\n").replace("Proc-Type:\n", "Proc-Type: "), end].join(
      "\n",
    ),
  );
  return tidy.length > 0 ? `${tidy.join("\n")}\n` : undefined;
}
