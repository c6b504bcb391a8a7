import { type Config, type ModuleSettings, moduleSettings, parsers } from "../../index.ts";

/** The scopes that are about a person. Any other is the operator's. */
export const PERSONAL_SCOPES: string[] = ["openid", "profile", "email", "roles", "offline_access"];

interface Settings {
  registration: "open" | "closed";
  scopes: string[];
  resources: string[];
}

export const settings: ModuleSettings<Settings> = moduleSettings((reader, { audience }) => {
  const resources = parsers.list((text) => parseResource(text, audience));
  const scopes = reader.read("OAUTH_SCOPES", parsers.list(parseScope)) ?? [];
  return {
    registration: reader.read("OAUTH_REGISTRATION", parsers.oneOf("open", "closed")) ?? "closed",
    scopes: [...new Set([...PERSONAL_SCOPES, ...scopes])],
    resources: reader.read("OAUTH_RESOURCES", resources) ?? [],
  };
});

function parseScope(text: string): string {
  // RFC 6749 section 3.3.
  if (/^[!#-[\]-~]{1,100}$/.test(text)) return text;
  throw new Error("must list scopes such as notes:read, each of up to 100 plain characters");
}

/** Kept as it is written, since that is what the resource will look for in `aud`. */
function parseResource(text: string, audience: string): string {
  if (!/^https?:\/\/[^#]+$/.test(text) || !URL.canParse(text))
    throw new Error("must list URLs with no fragment, such as https://api.example.com/mcp");
  if (isSameResource(text, audience))
    throw new Error("must not list JWT_AUDIENCE, which is for Gatehouse's own tokens");
  return text;
}

/** MCP clients put a URL through their parser, which may add a slash to it. */
export function isSameResource(one: string, other: string): boolean {
  const plain = (text: string): string =>
    URL.canParse(text) ? new URL(text).href.replace(/\/$/, "") : text;
  return plain(one) === plain(other);
}

/** A client's id is the audience of its tokens, so it must be nobody else's. */
export function isReservedAudience(config: Config, clientId: string): boolean {
  const taken = [config.audience, ...settings.of(config).resources];
  return taken.some((audience) => isSameResource(audience, clientId));
}
