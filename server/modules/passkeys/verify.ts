import { type Call, GatehouseError, messageOf } from "../../index.ts";
import { ALGORITHMS } from "./challenges.ts";
import { PASSKEY_UNSUITABLE } from "./errors.ts";
import { relyingParty } from "./relying-party.ts";
import type { Assertion, Attestation } from "./responses.ts";
import type { Credential } from "./tables.ts";

// The library takes half a second to load, so it waits for the first passkey. It throws for most
// faults of a response, and every one of those is the caller's.

/** What an authenticator says of a passkey each time that it is used. */
export interface Use extends Pick<Credential, "counter" | "backed_up"> {
  /** RFC 8176's names. A key that can be copied to other devices counts as one in software. */
  amr: string[];
}

interface Flags {
  credentialDeviceType: string;
  credentialBackedUp: boolean;
}

function useOf(counter: number, { credentialDeviceType, credentialBackedUp }: Flags): Use {
  const key = credentialDeviceType === "multiDevice" ? "swk" : "hwk";
  return { counter, backed_up: credentialBackedUp, amr: [key, "user", "mfa"] };
}

function expectations({ config }: Call, expectedChallenge: string) {
  const { rp_id, origins } = relyingParty(config);
  return {
    expectedChallenge,
    expectedRPID: rp_id,
    expectedOrigin: origins,
    requireUserVerification: true,
  };
}

/** The library's words quote the response, which anyone can fill. */
function logRefusal({ log }: Call<"log">, error: unknown): void {
  log.info({ reason: messageOf(error).slice(0, 200) }, "Refused a passkey");
}

/** Undefined if the passkey did not sign this, for this site. The counter is left to the caller. */
export async function verifyAssertion(
  call: Call<"log">,
  { challenge, response, ...rest }: Assertion,
  stored: Credential,
): Promise<Use | undefined> {
  if (stored.rp_id !== relyingParty(call.config).rp_id) return undefined;
  const { verifyAuthenticationResponse } = await import("@simplewebauthn/server");
  const publicKey = new Uint8Array(Buffer.from(stored.public_key, "base64url"));
  try {
    const { verified, authenticationInfo: info } = await verifyAuthenticationResponse({
      ...expectations(call, challenge),
      response: {
        ...rest,
        response: { ...response, userHandle: undefined },
        clientExtensionResults: {},
      },
      credential: { id: stored.credential_id, publicKey, counter: 0 },
    });
    return verified ? useOf(info.newCounter, info) : undefined;
  } catch (error) {
    logRefusal(call, error);
    return undefined;
  }
}

export interface Created {
  credential: Credential;
  amr: string[];
}

export async function verifyAttestation(
  call: Call<"log">,
  { challenge, response, ...rest }: Attestation,
  user_handle: string,
): Promise<Created> {
  const { verifyRegistrationResponse } = await import("@simplewebauthn/server");
  const helpers = await import("@simplewebauthn/server/helpers");
  try {
    const attestationObject = withoutStatement(helpers, response.attestationObject);
    const { clientDataJSON } = response;
    const { registrationInfo: info } = await verifyRegistrationResponse({
      ...expectations(call, challenge),
      response: {
        ...rest,
        response: { clientDataJSON, attestationObject },
        clientExtensionResults: {},
      },
      supportedAlgorithmIDs: ALGORITHMS,
    });
    if (info?.credential.id !== rest.id) throw new Error("The id is not the authenticator's");
    const { amr, ...use } = useOf(info.credential.counter, info);
    const credential: Credential = {
      ...use,
      credential_id: rest.id,
      public_key: Buffer.from(info.credential.publicKey).toString("base64url"),
      user_handle,
      rp_id: relyingParty(call.config).rp_id,
      transports: response.transports.join(" "),
    };
    return { credential, amr };
  } catch (error) {
    logRefusal(call, error);
    throw new GatehouseError(PASSKEY_UNSUITABLE);
  }
}

/**
 * Drops the maker's certificates, as a browser does when none are asked for. Nothing here depends on
 * them, and to check them the library would fetch whichever URLs they name.
 */
function withoutStatement(
  {
    decodeAttestationObject,
    isoBase64URL,
    isoCBOR,
  }: typeof import("@simplewebauthn/server/helpers"),
  attestationObject: string,
): string {
  const authData = decodeAttestationObject(isoBase64URL.toBuffer(attestationObject)).get(
    "authData",
  );
  const plain = new Map<string, string | Uint8Array | Map<string, never>>([
    ["fmt", "none"],
    ["attStmt", new Map<string, never>()],
    ["authData", authData],
  ]);
  return isoBase64URL.fromBuffer(isoCBOR.encode(plain));
}
