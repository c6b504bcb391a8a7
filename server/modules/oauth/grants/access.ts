import type { Config } from "../../../index.ts";
import { scopesOf } from "../clients/rules.ts";
import type { Client } from "../clients/store.ts";
import { OAuthError } from "../protocol/errors.ts";
import type { Parameters } from "../protocol/parameters.ts";
import { isSameResource, PERSONAL_SCOPES, settings } from "../settings.ts";

/** What a client may do, and where. */
export interface Access {
  scopes: string[];
  /** As OAUTH_RESOURCES spells it. */
  resource: string | null;
}

/** What a client asks a person for. */
export function requestedAccess(config: Config, client: Client, parameters: Parameters): Access {
  const asked = parameters.words("scope");
  const offered = settings.of(config).scopes;
  const scopes = asked
    // OpenID Connect Core section 3.1.2.1 asks that an unknown scope be passed over.
    .filter((scope) => offered.includes(scope) || !asked.includes("openid"))
    .filter((scope) => scope !== "offline_access" || client.grant_types.includes("refresh_token"));
  requireAmong(scopesOf(config, client), scopes);
  return { scopes, resource: listedResource(config, parameters.optional("resource")) };
}

/** What a client asks for itself. If it names no scope, it gets those that an admin gave it by name. */
export function ownAccess(config: Config, client: Client, parameters: Parameters): Access {
  const allowed = scopesOf(config, client).filter((scope) => !PERSONAL_SCOPES.includes(scope));
  const asked = parameters.words("scope");
  requireAmong(allowed, asked);
  return {
    scopes: asked.length === 0 && client.scope ? allowed : asked,
    resource: listedResource(config, parameters.optional("resource")),
  };
}

/** The part of what was granted that a token request asks for, and that the settings still allow. */
export function narrowAccess(
  config: Config,
  client: Client,
  granted: Access,
  resource: string | undefined,
  asked: string[] = [],
): Access {
  if (resource && listedResource(config, resource) !== granted.resource)
    throw new OAuthError("invalid_target", "The grant is not for this resource.");
  if (granted.resource && !settings.of(config).resources.includes(granted.resource))
    throw new OAuthError("invalid_grant", "The grant's resource is no longer offered.");
  const allowed = scopesOf(config, client).filter((scope) => granted.scopes.includes(scope));
  // Some clients repeat their first request, with the unknown scopes that were passed over then.
  const known = asked.filter((scope) => settings.of(config).scopes.includes(scope));
  const wanted = known.includes("openid") ? known : asked;
  requireAmong(allowed, wanted);
  const scopes = wanted.length > 0 ? wanted : granted.scopes.filter((s) => allowed.includes(s));
  return { scopes, resource: granted.resource };
}

function requireAmong(allowed: string[], asked: string[]): void {
  if (asked.some((scope) => !allowed.includes(scope)))
    throw new OAuthError(
      "invalid_scope",
      `The scopes allowed here are: ${allowed.join(" ") || "none"}.`,
    );
}

function listedResource(config: Config, asked: string | undefined): string | null {
  if (!asked) return null;
  const { resources } = settings.of(config);
  const listed = resources.find((resource) => isSameResource(resource, asked));
  if (!listed) throw new OAuthError("invalid_target", "This resource is not in OAUTH_RESOURCES.");
  return listed;
}
