import { type ClientMetadata, someMetadata } from "../../../../shared/modules/oauth/clients.ts";
import { type Config, fieldError, objectionTo } from "../../../index.ts";
import { wordsOf } from "../protocol/parameters.ts";
import { settings } from "../settings.ts";
import { isLoopbackUri, objectionToRedirect } from "./redirect-uris.ts";
import { isPublic } from "./store.ts";

type Chooser = "admin" | "stranger";

const DEFAULTS: ClientMetadata = {
  client_name: "",
  redirect_uris: [],
  grant_types: ["authorization_code", "refresh_token"],
  token_endpoint_auth_method: "client_secret_basic",
  scope: null,
  post_logout_redirect_uris: [],
  backchannel_logout_uri: null,
  id_token_signed_response_alg: "RS256",
  trusted: false,
  roles: [],
  require_pkce: false,
};

/** Lays `given` over what the client had, or over the defaults, and checks the whole. */
export function settle(
  config: Config,
  chosenBy: Chooser,
  given: Partial<ClientMetadata>,
  before: ClientMetadata = DEFAULTS,
): ClientMetadata {
  const fields = someMetadata.keyof().options;
  const metadata = Object.fromEntries(
    fields.map((field) => [field, given[field] === undefined ? before[field] : given[field]]),
  ) as ClientMetadata;

  if (isPublic(metadata) && given.require_pkce === false)
    refuse("require_pkce", "A public client always needs PKCE.");
  checkGrantTypes(metadata);
  checkUris(config, chosenBy, metadata);
  const offered = settings.of(config).scopes;
  if (wordsOf(given.scope).some((scope) => !offered.includes(scope)))
    refuse("scope", `Must be among: ${offered.join(" ")}. OAUTH_SCOPES adds others.`);

  return {
    ...metadata,
    scope: wordsOf(metadata.scope).join(" ") || null,
    require_pkce: metadata.require_pkce || isPublic(metadata) || chosenBy === "stranger",
  };
}

function checkGrantTypes(metadata: ClientMetadata): void {
  const { grant_types, redirect_uris } = metadata;
  if (grant_types.every((type) => type === "refresh_token") && grant_types.length > 0)
    refuse("grant_types", "refresh_token needs the code flow or the device flow beside it.");
  if (grant_types.includes("client_credentials") && isPublic(metadata))
    refuse("grant_types", "A public client has no credentials, so it cannot use that grant.");
  if (grant_types.includes("authorization_code") && redirect_uris.length === 0)
    refuse("redirect_uris", "The code flow needs at least one redirect URI.");
}

function checkUris({ publicUrl }: Config, chosenBy: Chooser, metadata: ClientMetadata): void {
  // Where Gatehouse itself is reached over a network without TLS, its apps are too.
  const allowsHttp =
    chosenBy === "admin" && publicUrl.startsWith("http:") && !isLoopbackUri(publicUrl);
  for (const field of ["redirect_uris", "post_logout_redirect_uris"] as const) {
    for (const uri of metadata[field]) {
      const objection = objectionToRedirect(uri, allowsHttp);
      if (objection) refuse(field, objection);
    }
  }

  const uri = metadata.backchannel_logout_uri;
  if (uri === null) return;
  const isWhole = URL.canParse(uri) && !uri.includes("#");
  const objection = isWhole
    ? objectionTo(new URL(uri), chosenBy)
    : "must be whole, with no fragment";
  if (objection) refuse("backchannel_logout_uri", `The URL ${objection}.`);
}

function refuse(field: keyof ClientMetadata, message: string): never {
  throw fieldError("invalid_input", field, message);
}

/** Whether something that was granted before might not be granted now. */
export function isNarrowed(config: Config, before: ClientMetadata, after: ClientMetadata): boolean {
  const loses = (had: string[], has: string[]): boolean => had.some((item) => !has.includes(item));
  const admitsFewer =
    after.roles.length > 0 && (before.roles.length === 0 || loses(before.roles, after.roles));
  return (
    admitsFewer ||
    loses(scopesOf(config, before), scopesOf(config, after)) ||
    loses(before.grant_types, after.grant_types) ||
    // Its refresh tokens would come to work without a secret, or the other way about.
    isPublic(before) !== isPublic(after)
  );
}

/** Those that the client may ask for. */
export function scopesOf(config: Config, { scope }: ClientMetadata): string[] {
  const offered = settings.of(config).scopes;
  return scope === null ? offered : wordsOf(scope).filter((name) => offered.includes(name));
}

export function admits({ roles }: ClientMetadata, user: { roles: readonly string[] }): boolean {
  return roles.length === 0 || roles.some((role) => user.roles.includes(role));
}
