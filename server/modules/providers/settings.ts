import { distance } from "fastest-levenshtein";
import { type Config, moduleSettings, parsers, type SettingsReader } from "../../index.ts";
import type { Dialect, Provider } from "./dialects/dialect.ts";
import { github } from "./dialects/github.ts";
import { google } from "./dialects/google.ts";
import { microsoft } from "./dialects/microsoft.ts";
import { openId } from "./dialects/openid.ts";
import * as values from "./setting-values.ts";

const DECLARES = /^PROVIDER_([A-Z][A-Z\d_]{0,31})_CLIENT_(?:ID|SECRET)(?:_FILE)?$/;

const BUILT_IN: Record<string, string> = {
  GOOGLE: "Google",
  GITHUB: "GitHub",
  MICROSOFT: "Microsoft",
};

export const settings = moduleSettings((reader, config): Provider[] => {
  const declared = Object.keys(reader.env).flatMap(
    (variable) => DECLARES.exec(variable)?.[1] ?? [],
  );
  const names = [...new Set(declared)].sort().filter((name) => isComplete(reader, name));
  const providers = names.map((name) => readProvider(reader, name));
  refuseStrays(reader, names);
  refuseTwins(reader, providers);
  return config.demo ? [] : providers;
});

/** The provider that an identity of this issuer signs in through. */
export function providerOfIssuer(config: Config, issuer: string): Provider | undefined {
  return settings.of(config).find(({ dialect }) => dialect.issuers.includes(issuer));
}

export function providerNamed(config: Config, name: string | undefined): Provider | undefined {
  return settings.of(config).find((provider) => provider.name === name);
}

function requiredOf(name: string): string[] {
  const own = name === "MICROSOFT" ? ["TENANTS"] : BUILT_IN[name] ? [] : ["ISSUER"];
  return ["CLIENT_ID", "CLIENT_SECRET", ...own].map((suffix) => `PROVIDER_${name}_${suffix}`);
}

function settingsOf(name: string): string[] {
  return [...requiredOf(name), `PROVIDER_${name}_LABEL`, `PROVIDER_${name}_DOMAINS`];
}

/** What is incomplete may be another program's, so it is only warned of, and not even read. */
function isComplete({ env, names, doubts }: SettingsReader, name: string): boolean {
  for (const setting of settingsOf(name)) names.add(setting);
  const missing = requiredOf(name).filter((setting) => !env[setting] && !env[`${setting}_FILE`]);
  if (missing.length === 0) return true;
  const message = `The sign-in provider ${name} is off, since it lacks ${missing.join(" and ")}.`;
  doubts.push({ message, stopsNew: false });
  return false;
}

function readProvider(reader: SettingsReader, name: string): Provider {
  const prefix = `PROVIDER_${name}`;
  const spelt = name.charAt(0) + name.slice(1).toLowerCase().replaceAll("_", " ");
  return {
    name: name.toLowerCase(),
    label: reader.read(`${prefix}_LABEL`, values.label) ?? BUILT_IN[name] ?? spelt,
    clientId: reader.read(`${prefix}_CLIENT_ID`, parsers.plain) ?? "",
    clientSecret: reader.readSecret(`${prefix}_CLIENT_SECRET`, parsers.plain) ?? "",
    domains: reader.read(`${prefix}_DOMAINS`, values.domains),
    dialect: readDialect(reader, name),
  };
}

function readDialect(reader: SettingsReader, name: string): Dialect {
  if (name === "GOOGLE") return google;
  if (name === "GITHUB") return github;
  if (name === "MICROSOFT")
    return microsoft(reader.read("PROVIDER_MICROSOFT_TENANTS", values.tenants) ?? []);
  return openId(reader.read(`PROVIDER_${name}_ISSUER`, values.issuer) ?? name);
}

/** A `_DOMAINS` that was passed over would let everyone in. */
function refuseStrays({ env, faults, names: read }: SettingsReader, names: string[]): void {
  const known = names.flatMap(settingsOf);
  for (const variable of Object.keys(env)) {
    const setting = variable.replace(/_FILE$/, "");
    if (known.includes(setting)) continue;
    const typed = setting.toUpperCase().replace(/^GATEHOUSE_/, "");
    const isNear = (name: string): boolean =>
      !read.has(setting) && distance(typed, `PROVIDER_${name}_DOMAINS`) <= 2;
    const meant = names.findLast((name) => typed.startsWith(`PROVIDER_${name}_`) || isNear(name));
    if (!meant) continue;
    const offer = `That provider's settings are ${settingsOf(meant).join(", ")}.`;
    faults.set(variable, `${variable} would have no effect. ${offer}`);
  }
}

/** They would share their identities, so the laxer one's `_DOMAINS` would hold for both. */
function refuseTwins({ faults }: SettingsReader, providers: Provider[]): void {
  const owners = new Map<string, string>();
  for (const { name, dialect } of providers) {
    for (const issuer of dialect.issuers) {
      const twin = owners.get(issuer);
      const message = `The providers ${twin} and ${name} have the same issuer. Remove one of them.`;
      if (twin) faults.set(`PROVIDER_${name.toUpperCase()}_ISSUER`, message);
      owners.set(issuer, name);
    }
  }
}
