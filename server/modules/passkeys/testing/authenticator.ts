import { createHash, generateKeyPairSync, randomBytes, sign } from "node:crypto";
import { isoCBOR } from "@simplewebauthn/server/helpers";

/** The flags of the authenticator data, WebAuthn section 6.1. */
export const [PRESENT, VERIFIED, SYNCABLE, SYNCED, ATTESTED] = [1, 4, 8, 16, 64];

const sha256 = (data) => createHash("sha256").update(data).digest();
const encode = (bytes) => Buffer.from(bytes).toString("base64url");
const decode = (text) => new Uint8Array(Buffer.from(text, "base64url"));

/**
 * One ES256 passkey, with the browser around it. What is given here, or to one ceremony, replaces
 * what an honest pair would say: `origin`, `rpId`, `flags`, `counter`, `clientData`, `userHandle`.
 */
export function softwarePasskey({ id = randomBytes(32), ...usual } = {}) {
  const { privateKey, publicKey } = generateKeyPairSync("ec", { namedCurve: "P-256" });
  const point = publicKey.export({ format: "der", type: "spki" }).subarray(-64);
  const named = { id: encode(id), rawId: encode(id), type: "public-key" };
  let handle: string;

  function ceremony(type, challenge, facts, moreFlags = 0) {
    const {
      origin = "http://localhost:8080",
      rpId,
      flags = PRESENT | VERIFIED,
      counter = 0,
    } = facts;
    const data = Buffer.concat([sha256(rpId), Buffer.from([flags | moreFlags, 0, 0, 0, 0])]);
    data.writeUInt32BE(counter, 33);
    const clientData = JSON.stringify({ type, challenge, origin, ...facts.clientData });
    return { data, clientData: Buffer.from(clientData) };
  }

  return {
    id: named.id,

    create(options, odd = {}) {
      const facts = { rpId: options.rp.id, ...usual, ...odd };
      const { data, clientData } = ceremony("webauthn.create", options.challenge, facts, ATTESTED);
      handle = options.user.id;
      const [x, y] = [decode(encode(point.subarray(0, 32))), decode(encode(point.subarray(32)))];
      // biome-ignore format: a COSE key
      const key = isoCBOR.encode(new Map([[1, 2], [3, -7], [-1, 1], [-2, x], [-3, y]]));
      const length = Buffer.from([id.length >> 8, id.length & 255]);
      const authData = new Uint8Array(Buffer.concat([data, Buffer.alloc(16), length, id, key]));
      const { fmt = "none", attStmt = new Map() } = facts;
      const attestation = isoCBOR.encode(new Map(Object.entries({ fmt, attStmt, authData })));
      const response = {
        clientDataJSON: encode(clientData),
        attestationObject: encode(attestation),
      };
      return { ...named, response: { ...response, transports: ["internal"] } };
    },

    get(options, odd = {}) {
      const facts = { rpId: options.rpId, userHandle: handle, ...usual, ...odd };
      const { data, clientData } = ceremony("webauthn.get", options.challenge, facts);
      const response = {
        clientDataJSON: encode(clientData),
        authenticatorData: encode(data),
        signature: encode(sign("sha256", Buffer.concat([data, sha256(clientData)]), privateKey)),
        userHandle: facts.userHandle,
      };
      return { ...named, response };
    },
  };
}
