import { type ClientMetadata, someMetadata } from "../../../../shared/modules/oauth/clients.ts";
import {
  type Config,
  type Context,
  countUse,
  type GatehouseError,
  HOUR,
  hasCode,
  type JsonObject,
  type Limit,
  networkOf,
  type PlainReply,
  type PlainRequest,
  parseInput,
  SECOND,
} from "../../../index.ts";
import { OAuthError } from "../protocol/errors.ts";
import { wordsOf } from "../protocol/parameters.ts";
import { settings } from "../settings.ts";
import { addClient } from "./manage.ts";
import { scopesOf, settle } from "./rules.ts";

const LIMITS: Limit[] = [
  { failures: 20, windowMs: HOUR, per: ["network"] },
  { failures: 1000, windowMs: HOUR, per: ["subject"] },
];

const FOR_ADMINS = ["trusted", "roles", "require_pkce"];
const OPEN_GRANTS: unknown[] = ["authorization_code", "refresh_token"];

/** RFC 7591. */
export async function register(ctx: Context, { body }: PlainRequest): Promise<PlainReply> {
  const { config } = ctx;
  if (settings.of(config).registration !== "open")
    throw new OAuthError("access_denied", "Clients cannot register themselves here.", 403);
  await ctx.rateLimit(networkOf(ctx.address));
  const metadata = strangersMetadata(config, { client_name: "Unnamed app" }, parseObject(body));
  const use = { kind: "oauth_client", subject: "everyone", network: networkOf(ctx.address) };
  await countUse(ctx, use, LIMITS, "Too many clients have registered. Try again later.");

  const { client_id, client_secret, created_at } = await addClient(ctx, "registered", metadata);
  const fields = Object.entries({ ...metadata, scope: scopesOf(config, metadata).join(" ") });
  // Strict clients refuse a null, and an empty list where they expect a URL or none.
  const shown = fields.filter(([name, value]) => !FOR_ADMINS.includes(name) && String(value ?? ""));
  return {
    status: 201,
    body: {
      client_id,
      client_id_issued_at: Math.floor(created_at.getTime() / SECOND),
      ...(client_secret && { client_secret, client_secret_expires_at: 0 }),
      response_types: ["code"],
      ...Object.fromEntries(shown),
    },
  };
}

export function parseObject(text: string): JsonObject {
  try {
    const value: unknown = JSON.parse(text);
    if (typeof value === "object" && value && !Array.isArray(value)) return value as JsonObject;
  } catch {
    // Answered below, since the parser's own message quotes the text.
  }
  throw invalid("The metadata must be a JSON object.");
}

/** What a client says of itself. It gets no more than the code flow and refresh, with PKCE. */
export function strangersMetadata(
  config: Config,
  defaults: Partial<ClientMetadata>,
  given: JsonObject,
): ClientMetadata {
  const said = Object.entries(given).filter(([, value]) => value !== null && value !== "");
  const fields: JsonObject = { ...defaults, ...Object.fromEntries(said) };
  const reserved = FOR_ADMINS.find((name) => name in fields);
  if (reserved) throw invalid(`Only an admin can set ${reserved}.`);
  const { response_types = ["code"], grant_types, scope } = fields;
  if (!Array.isArray(response_types) || !response_types.includes("code"))
    throw invalid("response_types must have code.");

  // Clients list all that they can do, and the reply tells them what is left (section 3.2.1).
  if (Array.isArray(grant_types)) {
    if (!grant_types.includes("authorization_code"))
      throw invalid("grant_types must have authorization_code.");
    fields.grant_types = OPEN_GRANTS.filter((type) => grant_types.includes(type));
  }
  const offered = settings.of(config).scopes;
  if (typeof scope === "string")
    fields.scope = wordsOf(scope)
      .filter((name) => offered.includes(name))
      .join(" ");

  try {
    return settle(config, "stranger", parseInput(someMetadata, fields));
  } catch (error) {
    throw hasCode(error, "invalid_input") ? inRfcTerms(error) : error;
  }
}

function inRfcTerms({ fields = {} }: GatehouseError): OAuthError {
  const [[field, message] = ["", ""]] = Object.entries(fields);
  const isRedirect = field.startsWith("redirect_uris");
  const code = isRedirect ? "invalid_redirect_uri" : "invalid_client_metadata";
  return new OAuthError(code, `${field}: ${message}`);
}

function invalid(description: string): OAuthError {
  return new OAuthError("invalid_client_metadata", description);
}
