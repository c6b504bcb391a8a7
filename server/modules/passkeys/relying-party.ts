import { isIP } from "node:net";
import type { PasskeyFacts } from "../../../shared/modules/passkeys/schemas.ts";
import { type Config, type Finding, moduleSettings } from "../../index.ts";

export const settings = moduleSettings((reader, { publicUrl }) => ({
  rpId: reader.read("PASSKEY_RP_ID", (text) => parseRpId(text, new URL(publicUrl).hostname)),
  areMethodsChosen: reader.read("SIGN_IN_METHODS", () => true) ?? false,
}));

function parseRpId(text: string, host: string): string {
  const domain = text.trim().toLowerCase();
  const isParent = domain.includes(".") && !isIP(host) && covers(domain, host);
  if (domain === host || isParent) return domain;
  throw new Error(`must be the host of PUBLIC_URL (${host}), or a domain that it is under`);
}

function covers(domain: string, host: string): boolean {
  return host === domain || host.endsWith(`.${domain}`);
}

/** Why browsers refuse passkeys on a page at this URL, if they do. */
export function obstacleAt(url: string): string | undefined {
  const { protocol, hostname } = new URL(url);
  if (isIP(hostname) || hostname.startsWith("[")) return "has an IP address for its host";
  return protocol === "https:" || covers("localhost", hostname) ? undefined : "is not https";
}

/**
 * A browser lets every host under the RP ID use its passkeys, and some of those may be other
 * people's. So only the origins that the operator has listed are believed.
 */
export function relyingParty(config: Config): PasskeyFacts {
  const own = new URL(config.publicUrl);
  const rp_id = settings.of(config).rpId ?? own.hostname;
  const origins = [...new Set([own.origin, ...config.corsOrigins])].filter(
    (origin) => !obstacleAt(origin) && covers(rp_id, new URL(origin).hostname),
  );
  return { rp_id, origins };
}

export function checkRelyingParty(config: Config): Finding[] {
  if (!config.signInMethods.includes("passkey")) return [];
  const obstacle = obstacleAt(config.publicUrl);
  if (!obstacle) {
    const { rp_id, origins } = relyingParty(config);
    const message = `Passkeys belong to ${rp_id}, and work on ${origins.join(", ")}.`;
    return [{ level: "ok", message }];
  }
  const message = `Passkeys are off, since PUBLIC_URL ${obstacle}. Browsers allow them only on https with a host name, and on localhost.`;
  // They are on by default, and nobody is warned about what they never asked for.
  return [{ level: settings.of(config).areMethodsChosen ? "warning" : "ok", message }];
}
