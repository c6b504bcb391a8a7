import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { rootCertificates, type SecureContextOptions } from "node:tls";
import { codeOf } from "../../runtime/messages.ts";

export interface OptionFile {
  /** The URL's option, for a message. */
  option: string;
  path: string;
}

/** What a URL asks of TLS, in the same words for every database. */
export interface Tls {
  use: "never" | "if-needed" | "if-offered" | "always";
  /** "name" checks the authority too. */
  verify: "nothing" | "authority" | "name";
  files: Partial<Record<"ca" | "extraCa" | "cert" | "key" | "crl" | "crlFolder", OptionFile>>;
  context: SecureContextOptions;
}

export const TLS_VERSIONS = {
  TLSv1: "TLSv1",
  "TLSv1.1": "TLSv1.1",
  "TLSv1.2": "TLSv1.2",
  "TLSv1.3": "TLSv1.3",
} as const;

export function optionFile(option: string, path: string | undefined): OptionFile | undefined {
  return path === undefined ? undefined : { option, path };
}

/** Call it for each connection, so that a renewed certificate needs no restart. */
export function loadTlsContext({ files, context }: Tls): SecureContextOptions {
  const { ca, extraCa, cert, key, crl, crlFolder } = files;
  const lists = [crl && readOptionFile(crl), crlFolder && readOptionFile(crlFolder, readCrlFolder)];
  // Node reads only the first list in a text.
  const revoked = lists.join("").match(/-----BEGIN X509 CRL.*?END X509 CRL-----/gs);
  const asked = crl ?? crlFolder;
  if (asked && !revoked) throw new Error(`${asked.option} holds no revocation list in PEM form`);
  return {
    ...context,
    ...(extraCa && { ca: [readOptionFile(extraCa), ...rootCertificates] }),
    ...(ca && { ca: readOptionFile(ca) }),
    ...(cert && { cert: readOptionFile(cert) }),
    ...(key && { key: readOptionFile(key) }),
    ...(revoked && { crl: revoked }),
  };
}

export function readOptionFile({ option, path }: OptionFile, read = readText): string {
  let text: string;
  try {
    text = read(path);
  } catch (error) {
    // Without the path, since people paste a key in its place.
    throw new Error(`cannot read the file that ${option} names: ${codeOf(error)}`);
  }
  // Given an empty list of authorities, Node would trust the public ones.
  if (!text.trim()) throw new Error(`the file that ${option} names is empty`);
  return text;
}

function readText(path: string): string {
  return readFileSync(path, "utf8");
}

/** Its files are named as `openssl rehash` names them. */
function readCrlFolder(folder: string): string {
  const names = readdirSync(folder).filter((name) => /\.r\d+$/.test(name));
  return names.map((name) => readText(join(folder, name))).join("");
}
