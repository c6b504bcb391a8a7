import type { SecureContextOptions } from "node:tls";
import { type OptionFile, optionFile, TLS_VERSIONS, type Tls } from "../tls.ts";
import type { UrlOptions } from "../url-options.ts";

export interface MysqlTls extends Tls {
  /** One of mysql2's own lists of authorities, such as "Amazon RDS". */
  profile: string | undefined;
}

/** What one option asks for. "on" asks for TLS, and says nothing of the certificate. */
type Wish = "off" | "preferred" | "on" | "unverified" | "required" | "authority" | "name";

const SSL_MODES: Record<string, Wish> = {
  DISABLED: "off",
  PREFERRED: "preferred",
  REQUIRED: "required",
  VERIFY_CA: "authority",
  VERIFY_IDENTITY: "name",
  // MariaDB Connector/J's words, and PostgreSQL's, which some hosts use for both.
  disable: "off",
  prefer: "preferred",
  trust: "unverified",
  require: "required",
  "verify-ca": "authority",
  "verify-full": "name",
};

const flag = (yes: Wish, no?: Wish) => ({ true: yes, 1: yes, false: no, 0: no });

/** From the mysql and mariadb commands, Connector/J, Prisma, Go's driver and PyMySQL. */
const WISHES: Record<string, Record<string, Wish | undefined>> = {
  "ssl-mode": SSL_MODES,
  "ssl-verify-server-cert": flag("name"),
  useSSL: flag("on", "off"),
  requireSSL: flag("on"),
  verifyServerCertificate: flag("name"),
  sslaccept: { strict: "name", accept_invalid_certs: "unverified" },
  tls: { ...flag("name", "off"), "skip-verify": "unverified", preferred: "preferred" },
  ssl_verify_cert: flag("name"),
  ssl_verify_identity: flag("name"),
};

/** What mysql2 passes on from `ssl={…}`. */
const CONTEXT_KEYS = [
  ...["ca", "cert", "key", "passphrase", "pfx", "crl", "ciphers", "minVersion", "maxVersion"],
  ...["ecdhCurve", "secureOptions", "sigalgs"],
];

/** Where options differ, the strictest counts. */
export function takeTls(options: UrlOptions, byDefault: Tls["use"]): MysqlTls {
  const { wish, profile, context, verifies } = takeSslOption(options);
  const stated = Object.entries(WISHES).map(([name, meanings]) => options.choose(name, meanings));
  const wishes = new Set([wish, ...stated].filter((each) => each !== undefined));
  const file = (option: string): OptionFile | undefined => optionFile(option, options.take(option));
  const [cert, key] = [file("ssl-cert"), file("ssl-key")];
  // Prisma calls the authority's file sslcert. A client's certificate would come with its key.
  const ca = file("ssl-ca") ?? file("sslrootcert") ?? (key ? undefined : cert);
  const files = { ca, key, cert: cert === ca ? undefined : cert, crl: file("ssl-crl") };
  const versions = takeVersions(options);
  const ciphers = options.take("ssl-cipher");

  if (wishes.has("off") && wishes.size > 1)
    throw new Error("both turns TLS off and asks for it: keep only ssl-mode");
  const hasAuthority = Boolean(ca ?? context?.ca ?? profile);
  const verify = verificationFor(wishes, hasAuthority, verifies);
  if (verify === "nothing" && files.crl)
    throw new Error("has ssl-crl, which needs ssl-ca or ssl-mode=VERIFY_IDENTITY");
  if (verify === "nothing" && wishes.size === 1 && wishes.has("on"))
    options.warn(
      "asks for TLS with no check of the server's certificate. Set ssl-mode=VERIFY_IDENTITY to check it, or ssl-mode=REQUIRED to accept this",
    );

  const isAsked = verify !== "nothing" || key || [...wishes].some((each) => each !== "preferred");
  const optional = wishes.has("preferred") ? "if-offered" : byDefault;
  return {
    use: wishes.has("off") ? "never" : isAsked ? "always" : optional,
    verify,
    files,
    context: { ...context, ...versions, ...(ciphers && { ciphers }) },
    profile,
  };
}

function verificationFor(
  wishes: Set<Wish>,
  hasAuthority: boolean,
  verifies = false,
): Tls["verify"] {
  if (wishes.has("name")) return "name";
  if (wishes.has("authority") && hasAuthority) return "authority";
  // Anyone can get a certificate from a public authority, so there only the name proves anything.
  if (wishes.has("authority") || verifies) return "name";
  if (!hasAuthority || wishes.has("unverified")) return "nothing";
  return wishes.has("required") || wishes.has("preferred") ? "authority" : "name";
}

interface SslOption {
  wish?: Wish;
  profile?: string;
  context?: SecureContextOptions;
  verifies?: boolean;
}

/** `ssl` is a flag, a mode, or as mysql2 has it, a profile's name or JSON. */
function takeSslOption(options: UrlOptions): SslOption {
  const text = options.take("ssl")?.replace(/^"(.*)"$/, "$1");
  if (text === undefined) return {};
  if (text === "Amazon RDS") return { wish: "on", profile: text, verifies: true };
  if (!text.startsWith("{")) {
    options.fallBack("ssl", text);
    return { wish: options.choose("ssl", { ...flag("on", "off"), ...SSL_MODES }) };
  }

  const { rejectUnauthorized, verifyIdentity, ...context } = parseJson(text);
  const unknown = Object.keys(context).find((key) => !CONTEXT_KEYS.includes(key));
  if (unknown) throw new Error(`has ${unknown} in its ssl option, which is not supported`);
  if (rejectUnauthorized === false) return { wish: "unverified", context };
  return { wish: verifyIdentity === false ? "authority" : "on", context, verifies: true };
}

function parseJson(text: string): Record<string, unknown> {
  try {
    return JSON.parse(text);
  } catch {
    // The parser's own message quotes the text, which may hold a key.
    throw new Error("has an ssl option that is not valid JSON");
  }
}

function takeVersions(options: UrlOptions): SecureContextOptions {
  const listed = (options.take("tls-version") ?? options.take("enabledTLSProtocols"))?.split(",");
  if (!listed) return {};
  const known = Object.values(TLS_VERSIONS).filter((version) => listed.includes(version));
  if (known.length < listed.length)
    throw new Error(`needs for tls-version a list of: ${Object.keys(TLS_VERSIONS).join(", ")}`);
  return { minVersion: known[0], maxVersion: known.at(-1) };
}
