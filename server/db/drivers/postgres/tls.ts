import { existsSync } from "node:fs";
import type { Environment } from "../../../settings/environment.ts";
import { optionFile, TLS_VERSIONS, type Tls } from "../tls.ts";
import type { UrlOptions } from "../url-options.ts";
import { inHome } from "./files.ts";

/** libpq's modes, and the pg package's `no-verify`. */
const MODES = {
  disable: "disable",
  allow: "allow",
  prefer: "prefer",
  require: "require",
  required: "verify-full",
  "verify-ca": "verify-ca",
  "verify-full": "verify-full",
  "no-verify": "no-verify",
} as const;

type Mode = (typeof MODES)[keyof typeof MODES];

const STRICTEST_FIRST: Mode[] = [
  "verify-full",
  "verify-ca",
  "require",
  "no-verify",
  "prefer",
  "allow",
  "disable",
];

const USES: Partial<Record<Mode, Tls["use"]>> = {
  disable: "never",
  allow: "if-needed",
  prefer: "if-offered",
};

/** The mode that the URL itself asks for. Call it before the environment fills the gaps. */
export function takeSslMode(options: UrlOptions): Mode | undefined {
  const modes = [
    options.choose("sslmode", MODES),
    options.choose("sslaccept", {
      strict: "verify-full",
      accept_invalid_certs: "no-verify",
    } as const),
    options.choose("ssl", {
      true: "require",
      1: "require",
      false: "disable",
      0: "disable",
      ...MODES,
    } as const),
    options.flag("requiressl") ? ("require" as const) : undefined,
  ].filter((mode) => mode !== undefined);
  const stated = STRICTEST_FIRST.find((mode) => modes.includes(mode));
  if (stated !== "disable" && modes.includes("disable"))
    options.warn("both turns TLS off and asks for it, so TLS is used. Keep only sslmode");
  if (stated) return stated;
  // libpq would settle for clear text here, though whoever names a certificate means it to be used.
  if (options.has("sslrootcert")) return "verify-full";
  return options.has("sslcert") ? "require" : undefined;
}

export function takeTls(options: UrlOptions, asked: Mode | undefined, env: Environment): Tls {
  const fromEnvironment = options.choose("PGSSLMODE", MODES);
  const stated = asked ?? fromEnvironment ?? (env.PGREQUIRESSL === "1" ? "require" : undefined);
  const root = options.take("sslrootcert");
  const mode = root === "system" && stated !== "disable" ? "verify-full" : (stated ?? "prefer");
  const ca = optionFile("sslrootcert", root === "system" ? undefined : root);
  const verify = verificationFor(mode, ca !== undefined);
  const homeRoot = inHome(env, ".postgresql/root.crt");
  const usesHomeRoot = verify === "name" && !root && existsSync(homeRoot);
  const sendsCertificate = options.choose("sslcertmode", { allow: true, disable: false }) ?? true;
  const file = (option: string) => optionFile(option, options.take(option));
  const identity = { cert: file("sslcert"), key: file("sslkey") };
  options.choose("sslsni", { 1: true });
  if (options.flag("sslcompression")) options.warn("has sslcompression, which servers turn down");

  const tls: Tls = {
    use: USES[mode] ?? "always",
    verify,
    files: {
      ca,
      extraCa: optionFile("sslrootcert", usesHomeRoot ? homeRoot : undefined),
      crl: file("sslcrl"),
      crlFolder: file("sslcrldir"),
      ...(sendsCertificate && identity),
    },
    context: {
      passphrase: options.take("sslpassword"),
      minVersion: options.choose("ssl_min_protocol_version", TLS_VERSIONS),
      maxVersion: options.choose("ssl_max_protocol_version", TLS_VERSIONS),
    },
  };
  if (verify === "nothing" && mode !== "disable" && (tls.files.crl ?? tls.files.crlFolder))
    throw new Error("has sslcrl or sslcrldir, which needs sslrootcert or sslmode=verify-full");

  const knowsLibpq = options.flag("uselibpqcompat") && tls.use === "always";
  const isChosen = !stated || knowsLibpq || mode === "disable" || mode === "no-verify";
  if (!isChosen && verify !== "name") options.warn(weakerThanBefore(mode, tls));
  return tls;
}

function verificationFor(mode: Mode, hasOwnAuthority: boolean): Tls["verify"] {
  if (mode === "verify-full") return "name";
  // Anyone can get a certificate from a public authority, so there only the name proves anything.
  if (mode === "verify-ca" && !hasOwnAuthority) return "name";
  return hasOwnAuthority && mode !== "no-verify" ? "authority" : "nothing";
}

/** The pg package, which earlier releases left the URL to, takes all of these modes for verify-full. */
function weakerThanBefore(mode: Mode, { use, verify }: Tls): string {
  const unchecked = verify === "nothing" ? "certificate" : "name";
  const gap = use === "always" ? `does not check the server's ${unchecked}` : "allows clear text";
  const accept = use === "always" ? ", or add uselibpqcompat=true to accept this" : "";
  return `means sslmode=${mode}, which ${gap}, as in psql. Earlier releases checked the certificate and its name: set sslmode=verify-full to keep that${accept}`;
}
