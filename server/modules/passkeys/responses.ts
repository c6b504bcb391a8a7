import { type ErrorKind, GatehouseError, z } from "../../index.ts";
import { PASSKEY_INVALID, PASSKEY_UNSUITABLE } from "./errors.ts";

/** Up to that many bytes, in base64url with no padding. */
export function bytes(most = 8192): z.ZodString {
  return z
    .string()
    .max(Math.ceil((most * 4) / 3))
    .regex(/^[\w-]+$/, "Must be base64url.");
}

/** The limits are WebAuthn's. */
export const credentialId: z.ZodString = bytes(1023);
export const userHandle: z.ZodString = bytes(64);
export const transports: z.ZodArray<z.ZodString> = z
  .array(z.string().regex(/^[a-z-]{1,20}$/))
  .max(10);

const credential = z.object({
  id: credentialId,
  rawId: credentialId,
  type: z.literal("public-key"),
});

const assertion = credential.extend({
  response: z.object({
    clientDataJSON: bytes(),
    authenticatorData: bytes(),
    signature: bytes(),
    // Some browsers write a missing one as "".
    userHandle: z.string().nullish(),
  }),
});

const attestation = credential.extend({
  response: z.object({
    clientDataJSON: bytes(),
    attestationObject: bytes(),
    // Only a hint, and no reason to refuse a passkey.
    transports: transports.catch([]),
  }),
});

const clientData = z.object({
  challenge: bytes(64),
  // In another site's frame, the person cannot see whom they are signing in to.
  crossOrigin: z.literal(false).optional(),
});

export type Assertion = z.output<typeof assertion> & { challenge: string };
export type Attestation = z.output<typeof attestation> & { challenge: string };

/** These check the shape, and find the challenge. Nothing in the result has been verified. */
export const readAssertion = (given: unknown): Assertion => read(assertion, given, PASSKEY_INVALID);
export const readAttestation = (given: unknown): Attestation =>
  read(attestation, given, PASSKEY_UNSUITABLE);

function read<Shape extends { response: { clientDataJSON: string } }>(
  schema: z.ZodType<Shape>,
  given: unknown,
  refusal: ErrorKind,
): Shape & { challenge: string } {
  try {
    const parsed = schema.parse(given);
    const json = Buffer.from(parsed.response.clientDataJSON, "base64url").toString();
    return { ...parsed, challenge: clientData.parse(JSON.parse(json)).challenge };
  } catch {
    throw new GatehouseError(refusal, {
      message: "The response is not a credential in WebAuthn's JSON form, from a top-level page.",
    });
  }
}
