import {
  byId,
  byMfaToken,
  confirmed,
  expecting,
  id,
  listParameters,
  mode,
  newAccount,
  requiredText,
  returnUrl,
  textOrNull,
  time,
  timeInput,
  z,
} from "../../index.ts";

export const PASSKEYS_PER_ACCOUNT = 20;
const NAME_LENGTH = 100;

/** What `GET /site` tells the pages. */
export type PasskeyFacts = { rp_id: string; origins: string[] };

export const passkey = z
  .object({
    id,
    name: z.string().nullable(),
    backed_up: z.boolean().describe("Whether it was synced to other devices when last used"),
    created_at: time,
    last_used_at: time.nullable(),
  })
  .meta({ id: "Passkey" });
export type Passkey = z.output<typeof passkey>;

export const passkeyQuery = z.object(listParameters()).prefault({});

/** What an export holds of a passkey, besides the credential itself. */
export const passkeyNotes = z.object({
  name: textOrNull(NAME_LENGTH).optional(),
  created_at: timeInput.optional(),
  last_used_at: timeInput.nullish(),
});

export const removal = confirmed.safeExtend({ id });

export const renaming = byId.extend({ name: requiredText(NAME_LENGTH) });

/** A `PublicKeyCredential` in WebAuthn's JSON form. The server reads what is inside. */
const response = z.record(z.string(), z.unknown(), expecting("a JSON object"));

export const newPasskey = z.object({ response, name: textOrNull(NAME_LENGTH).optional() });
export type NewPasskey = z.output<typeof newPasskey>;

export const passkeySignIn = z.object({ response, mode });

export const newcomer = newAccount.safeExtend({ return: returnUrl });
export type Newcomer = z.output<typeof newcomer>;

export const passkeySignUp = newPasskey.extend({ mode });

export const passkeyEnrolment = passkeySignUp.extend(byMfaToken.shape);

const descriptors = z.array(
  z.object({ type: z.literal("public-key"), id: z.string(), transports: z.array(z.string()) }),
);
export type Descriptors = z.output<typeof descriptors>;

export const requestOptions = z
  .object({
    challenge: z.string(),
    rpId: z.string(),
    timeout: z.int(),
    userVerification: z.literal("required"),
    allowCredentials: descriptors,
  })
  .meta({ id: "PasskeyRequestOptions" });
export type RequestOptions = z.output<typeof requestOptions>;

export const creationOptions = z
  .object({
    challenge: z.string(),
    rp: z.object({ id: z.string(), name: z.string() }),
    user: z.object({ id: z.string(), name: z.string(), displayName: z.string() }),
    pubKeyCredParams: z.array(z.object({ type: z.literal("public-key"), alg: z.int() })),
    timeout: z.int(),
    attestation: z.literal("none"),
    authenticatorSelection: z.object({
      residentKey: z.literal("required"),
      requireResidentKey: z.literal(true),
      userVerification: z.literal("required"),
    }),
    excludeCredentials: descriptors,
  })
  .meta({ id: "PasskeyCreationOptions" });
export type CreationOptions = z.output<typeof creationOptions>;
