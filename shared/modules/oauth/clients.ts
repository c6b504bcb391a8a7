import {
  byId,
  expecting,
  flag,
  id,
  listParameters,
  requiredText,
  roles,
  text,
  time,
  z,
} from "../../index.ts";

export const DEVICE_GRANT = "urn:ietf:params:oauth:grant-type:device_code";
export const GRANT_TYPES = [
  "authorization_code",
  "refresh_token",
  "client_credentials",
  DEVICE_GRANT,
] as const;
export const AUTH_METHODS = ["client_secret_basic", "client_secret_post", "none"] as const;
export const ALGORITHMS = ["RS256", "ES256"] as const;
/** Who described a client: an admin, the client by registering, or the document at its URL. */
export const SOURCES = ["admin", "registered", "document"] as const;

export type GrantType = (typeof GRANT_TYPES)[number];
export type Algorithm = (typeof ALGORITHMS)[number];

const MAX_URIS = 20;

function oneOf<const Choice extends string>(choices: readonly Choice[]): z.ZodLiteral<Choice> {
  return z.literal(choices, `Must be one of: ${choices.join(", ")}.`);
}

const uri = requiredText(1000);
const uris = z.array(uri, expecting("a list of URIs")).max(MAX_URIS, `At most ${MAX_URIS} URIs.`);

/** The names are RFC 7591's, but for the last three. */
const metadata = z.object({
  client_name: requiredText(100).refine(
    // These could reorder or break the sentence around the name on the consent page.
    (name) => !/[\p{Cc}\p{Bidi_Control}]/u.test(name),
    "Must have no control characters.",
  ),
  redirect_uris: uris,
  grant_types: z
    .array(oneOf(GRANT_TYPES), expecting("a list of grant types"))
    .max(GRANT_TYPES.length, "Must name each grant type once."),
  token_endpoint_auth_method: oneOf(AUTH_METHODS),
  scope: text(2000).trim().nullable(),
  post_logout_redirect_uris: uris,
  backchannel_logout_uri: uri.nullable(),
  id_token_signed_response_alg: oneOf(ALGORITHMS),
  trusted: flag,
  roles,
  require_pkce: flag,
});
export type ClientMetadata = z.output<typeof metadata>;

export const someMetadata = metadata.partial();

export const newClient = someMetadata.extend({
  client_name: metadata.shape.client_name,
  client_id: text(64)
    .regex(/^[a-zA-Z\d][\w.-]*$/, "Must be letters a to z, digits, and any of _ . -")
    .optional(),
});
export type NewClient = z.output<typeof newClient>;

export const clientChanges = byId.extend(someMetadata.shape);

export const client = z.object({
  id,
  client_id: z.string(),
  ...metadata.shape,
  source: oneOf(SOURCES),
  created_at: time,
  last_used_at: time.nullable(),
});

export const clientWithSecret = client.extend({ client_secret: z.string().optional() });

export const clientQuery = z.object({
  ...listParameters("client_name"),
  source: oneOf(SOURCES).optional(),
});
export type ClientQuery = z.output<typeof clientQuery>;
