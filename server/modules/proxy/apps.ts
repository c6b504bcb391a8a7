import { type Config, type Finding, isHttps, moduleSettings, parsers } from "../../index.ts";

/** One origin of PROXY_APPS. */
export interface App {
  origin: string;
  host: string;
  cookieName: string;
}

/** A session's holder has room for no more. */
const LONGEST_ORIGIN = 255;

export interface Apps {
  all: App[];
  /** By every `PROTO://HOST` that a proxy may name one with, its origin included. */
  bySpelling: Map<string, App>;
}

export const settings = moduleSettings((reader, { demo }): Apps => {
  const origins = reader.read("PROXY_APPS", parsers.list(exactOrigin)) ?? [];
  // The demo takes any password, and a proxy would open it to the world.
  const all = demo ? [] : [...new Set(origins)].map(appAt);
  const spellings = all.flatMap((app) => spellingsOf(app).map((text) => [text, app] as const));
  return { all, bySpelling: new Map(spellings) };
});

function exactOrigin(text: string): string {
  const origin = parsers.origin(text);
  if (!origin.includes("*") && origin.length <= LONGEST_ORIGIN) return origin;
  throw new Error(`must name each app by itself, in up to ${LONGEST_ORIGIN} characters`);
}

function appAt(origin: string): App {
  const { host, port } = new URL(origin);
  // The prefix stops a sibling host from planting one. A browser does not keep ports apart.
  const cookieName = `${isHttps(origin) ? "__Host-" : ""}gatehouse_app${port && `_${port}`}`;
  return { origin, host, cookieName };
}

/** Some proxies name even the default port, and Traefik says `wss` for a WebSocket. */
function spellingsOf({ origin }: App): string[] {
  const withPort = new URL(origin).port ? [] : [`${origin}:${isHttps(origin) ? 443 : 80}`];
  return [origin, ...withPort].flatMap((text) => [text, text.replace("http", "ws")]);
}

export function checkApps(config: Config): Finding[] {
  const { all } = settings.of(config);
  const hosts = [config.publicUrl, ...all.map(({ origin }) => origin)].map(
    (url) => new URL(url).hostname,
  );
  const shared = new Set(hosts.filter((host, index) => hosts.indexOf(host) !== index));
  const warnings = [...shared].map(
    (host) =>
      `An app in PROXY_APPS shares the host name ${host} with another, or with Gatehouse. Browsers send a host's cookies to all its ports, so give each a name of its own.`,
  );
  if (all.length > 0 && config.registration === "open")
    warnings.push(
      "Registration is open, so anyone can make an account, under any free name, and open each app in PROXY_APPS that asks for no role. Set REGISTRATION=closed.",
    );
  return warnings.map((message) => ({ level: "warning", message }));
}
