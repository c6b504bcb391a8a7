import { ALGORITHMS, AUTH_METHODS, GRANT_TYPES } from "../../../../shared/modules/oauth/clients.ts";
import type { Config } from "../../../index.ts";
import { acceptsDocuments } from "../clients/store.ts";
import { ENDPOINTS, ownUrl } from "../endpoints.ts";
import { settings } from "../settings.ts";

export const PROMPTS: string[] = ["none", "login", "consent", "select_account"];

const CLAIMS =
  "sub iss aud exp iat auth_time nonce amr sid name preferred_username locale email email_verified roles groups";

/** One document serves OpenID Connect Discovery and RFC 8414. */
export function describeProvider(config: Config): object {
  const { registration, scopes } = settings.of(config);
  const at = (name: keyof typeof ENDPOINTS): string => ownUrl(config, ENDPOINTS[name]);
  return {
    issuer: config.publicUrl,
    authorization_endpoint: at("authorize"),
    token_endpoint: at("token"),
    userinfo_endpoint: at("userinfo"),
    jwks_uri: at("jwks"),
    device_authorization_endpoint: at("device"),
    revocation_endpoint: at("revoke"),
    introspection_endpoint: at("introspect"),
    end_session_endpoint: at("logout"),
    ...(registration === "open" && { registration_endpoint: at("register") }),
    client_id_metadata_document_supported: acceptsDocuments(config),

    scopes_supported: scopes,
    claims_supported: CLAIMS.split(" "),
    response_types_supported: ["code"],
    response_modes_supported: ["query"],
    grant_types_supported: GRANT_TYPES,
    subject_types_supported: ["public"],
    id_token_signing_alg_values_supported: ALGORITHMS,
    code_challenge_methods_supported: ["S256"],
    token_endpoint_auth_methods_supported: AUTH_METHODS,
    revocation_endpoint_auth_methods_supported: AUTH_METHODS,
    introspection_endpoint_auth_methods_supported: AUTH_METHODS.filter((name) => name !== "none"),
    prompt_values_supported: PROMPTS,
    ui_locales_supported: config.languages.codes,

    authorization_response_iss_parameter_supported: true,
    backchannel_logout_supported: true,
    backchannel_logout_session_supported: true,
    claims_parameter_supported: false,
    request_parameter_supported: false,
    // Left out, this one would mean true.
    request_uri_parameter_supported: false,
  };
}
