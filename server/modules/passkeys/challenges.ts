import type {
  CreationOptions,
  Descriptors,
  RequestOptions,
} from "../../../shared/modules/passkeys/schemas.ts";
import { type Call, type Config, GatehouseError, MINUTE, Tickets } from "../../index.ts";
import { CHALLENGE_INVALID } from "./errors.ts";
import { relyingParty } from "./relying-party.ts";
import type { StoredPasskey } from "./store.ts";

// The options are written out here, so that showing the sign-in page never loads the library.

const LIFETIME_MS = 5 * MINUTE;
/** EdDSA, ES256 and RS256, by their COSE numbers. */
export const ALGORITHMS: number[] = [-8, -7, -257];

/** A ticket's token is 32 random bytes in base64url, and so serves as the challenge itself. */
export function challengesFor<Data>(purpose: string): Tickets<Data> {
  return new Tickets(`passkey ${purpose}`, LIFETIME_MS);
}

/** Before the response is judged, so that one which is refused today cannot be tried again later. */
export async function spendChallenge<Data>(
  call: Call,
  challenges: Tickets<Data>,
  challenge: string,
  isCallers: (data: Data) => boolean = () => true,
): Promise<Data> {
  const data = await challenges.spend(call, challenge);
  if (data === undefined || !isCallers(data)) throw new GatehouseError(CHALLENGE_INVALID);
  return data;
}

export function toRequest(
  config: Config,
  challenge: string,
  allowed: StoredPasskey[] = [],
): RequestOptions {
  return {
    challenge,
    rpId: relyingParty(config).rp_id,
    timeout: LIFETIME_MS,
    userVerification: "required",
    allowCredentials: describe(config, allowed),
  };
}

export function toCreate(
  config: Config,
  challenge: string,
  user: CreationOptions["user"],
  held: StoredPasskey[] = [],
): CreationOptions {
  const { rp_id } = relyingParty(config);
  return {
    challenge,
    rp: { id: rp_id, name: config.appName ?? rp_id },
    user,
    pubKeyCredParams: ALGORITHMS.map((alg) => ({ type: "public-key", alg })),
    timeout: LIFETIME_MS,
    attestation: "none",
    authenticatorSelection: {
      residentKey: "required",
      requireResidentKey: true,
      userVerification: "required",
    },
    excludeCredentials: describe(config, held),
  };
}

function describe(config: Config, passkeys: StoredPasskey[]): Descriptors {
  return passkeys
    .filter(({ rp_id }) => rp_id === relyingParty(config).rp_id)
    .map(({ credential_id, transports }) => ({
      type: "public-key",
      id: credential_id,
      transports: transports.split(" ").filter(Boolean),
    }));
}
