import { execFileSync } from "node:child_process";
import { chmodSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll } from "vitest";

export const KEY_PASSWORD = "key-hunter2";

/**
 * Makes two authorities, `ca` and `other-ca`. The first signs `by-ip` for 127.0.0.1, `by-name` for
 * localhost and `client` for the user "holder", and revokes `by-ip` in revoked.crl.
 */
export function makeCertificates() {
  const folder = mkdtempSync(join(tmpdir(), "gatehouse-certificates-"));
  afterAll(() => rmSync(folder, { recursive: true }));
  const path = (name: string) => join(folder, name);
  const openssl = (args: string) =>
    execFileSync("openssl", args.split(" "), { cwd: folder, stdio: "pipe" });
  const make = (name: string, subject: string, more = "") =>
    openssl(
      `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 -subj /CN=${subject} -keyout ${name}.key -out ${name}.crt${more}`,
    );
  const signed = " -CA ca.crt -CAkey ca.key -addext basicConstraints=CA:FALSE";

  make("ca", "ca");
  make("other-ca", "other-ca");
  make("by-ip", "server", `${signed} -addext subjectAltName=IP:127.0.0.1`);
  make("by-name", "server", `${signed} -addext subjectAltName=DNS:localhost`);
  make("client", "holder", signed);
  openssl(`pkey -in client.key -aes128 -passout pass:${KEY_PASSWORD} -out locked.key`);
  chmodSync(path("locked.key"), 0o600);

  writeFileSync(path("index"), "");
  writeFileSync(path("ca.cnf"), "[ca]\ndefault_ca=own\n[own]\ndatabase=index\ndefault_md=sha256\n");
  const ca = "ca -config ca.cnf -cert ca.crt -keyfile ca.key";
  openssl(`${ca} -gencrl -crldays 2 -out empty.crl`);
  openssl(`${ca} -revoke by-ip.crt`);
  openssl(`${ca} -gencrl -crldays 2 -out revoked.crl`);

  const read = (name: string) => readFileSync(path(name), "utf8");
  return {
    folder,
    read,
    /** For a server's data folder. */
    filesOf: (name: string) => ({
      "ca.crt": read("ca.crt"),
      "server.crt": read(`${name}.crt`),
      "server.key": read(`${name}.key`),
    }),
  };
}
