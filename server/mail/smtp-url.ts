import { distance } from "fastest-levenshtein";
import { messageOf } from "../runtime/messages.ts";
import { boolean, integer, oneOf, type Parser, plain } from "../settings/values.ts";

export interface SmtpServer {
  /** With no query, so that nodemailer sees no option but those below. */
  url: string;
  options: Record<string, unknown> & { tls: Record<string, unknown> };
  /** The names of options that have no effect. None bears on TLS or the login. */
  ignored: string[];
}

const tlsVersion: Parser<string> = (text) => {
  if (/^TLSv1(\.[123])?$/.test(text)) return text;
  throw new Error("must be a version such as TLSv1.2");
};

const pem: Parser<string> = (text) => {
  if (text.includes("-----BEGIN")) return text;
  throw new Error("must be the PEM itself, percent-encoded, and not a path");
};

const milliseconds = integer(0, 3_600_000);

/** nodemailer's own names. It has more, which log the conversation or run a program. */
const OPTIONS: Record<string, Parser<unknown>> = {
  secure: boolean,
  requireTLS: boolean,
  ignoreTLS: boolean,
  opportunisticTLS: boolean,
  servername: plain,
  "tls.rejectUnauthorized": boolean,
  "tls.servername": plain,
  "tls.minVersion": tlsVersion,
  "tls.maxVersion": tlsVersion,
  "tls.ciphers": plain,
  "tls.secureProtocol": plain,
  "tls.ca": pem,
  "tls.cert": pem,
  "tls.key": pem,
  "tls.passphrase": (text) => text,
  authMethod: oneOf("plain", "login", "cram-md5"),
  forceAuth: boolean,
  name: plain,
  port: integer(1, 65_535),
  service: plain,
  proxy: plain,
  localAddress: plain,
  lmtp: boolean,
  dnsTimeout: milliseconds,
  connectionTimeout: milliseconds,
  greetingTimeout: milliseconds,
  socketTimeout: milliseconds,
};

const OTHER_TRANSPORT = /^(sendmail|streamTransport|jsonTransport|SES)$/i;
const ABOUT_SECURITY = /tls|ssl|secur|crypt|cert|verif|requir|auth|user|pass|login|token|^ca$/i;
const TLS_SWITCHES = ["secure", "requireTLS", "tls.rejectUnauthorized"];
const STARTTLS_PORTS = [25, 587, 2525];

/** Reads `SMTP_URL`. An error's message follows the variable's name, and quotes no value. */
export function parseSmtpUrl(text: string): SmtpServer {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (!url?.hostname || !/^smtps?:$/.test(url.protocol) || isSplitWrongly(url)) {
    throw new Error(
      "must be like smtps://user:password@mail.example.com?option=value, with the password percent-encoded",
    );
  }
  const { options, ignored } = readOptions(url.searchParams);
  const { secure, ...rest } = options;
  if (secure === false && url.protocol === "smtps:") {
    throw new Error("has secure=false, which contradicts smtps://. Remove it, or use smtp://");
  }
  if (secure && url.protocol === "smtp:") {
    if (STARTTLS_PORTS.includes(Number(url.port || rest.port || 587))) rest.requireTLS = true;
    else url.protocol = "smtps:";
  }
  // A service brings its own port, which may be one that begins in clear text.
  if (rest.service && url.protocol === "smtps:") rest.requireTLS = true;
  url.search = "";
  return { url: url.href, options: rest, ignored };
}

/** A bare `/`, `?` or `#` in the password, or an option with no `?` before it. */
function isSplitWrongly({ hostname, pathname, hash, searchParams }: URL): boolean {
  return /[@=]/.test([hostname, pathname, hash, ...searchParams.keys()].join());
}

function readOptions(query: URLSearchParams): Omit<SmtpServer, "url"> {
  const options: SmtpServer["options"] = { tls: {} };
  const ignored: string[] = [];
  for (const [typed, text] of query) {
    const known = Object.entries(OPTIONS).find(([name]) => slips(typed, name) === 0);
    if (!known) {
      refuseIfItMatters(typed);
      ignored.push(typed);
      continue;
    }
    const [name, parser] = known;
    const [group, key] = name.startsWith("tls.") ? [options.tls, name.slice(4)] : [options, name];
    try {
      if (key in group) throw new Error("is given twice");
      group[key] = parser(text);
    } catch (error) {
      throw new Error(`has the option ${typed}, which ${messageOf(error)}`);
    }
  }
  return { options, ignored };
}

function refuseIfItMatters(typed: string): void {
  if (OTHER_TRANSPORT.test(typed)) {
    throw new Error(`has the option ${typed}, but mail is sent by SMTP only. Remove it`);
  }
  const meant = TLS_SWITCHES.find((name) => slips(typed, name.replace("tls.", "")) <= 2);
  if (!meant && !ABOUT_SECURITY.test(typed)) return;
  const remedy = meant
    ? `Write ${meant} if you meant that`
    : "For TLS use smtps:// or requireTLS=true, and put the login before the host";
  throw new Error(`has the option ${typed}, which is not supported. ${remedy}`);
}

function slips(typed: string, name: string): number {
  return distance(typed.toLowerCase(), name.toLowerCase());
}
