import { beforeAll, expect, test } from "vitest";
import { makeCertificates } from "./support/certificates.ts";
import { ask, useDatabaseServer } from "./support/databases.ts";

const certificates = makeCertificates();
const withCertificate = (name: string) => ({
  files: certificates.filesOf(name),
  flags: (data) => [
    `--ssl-ca=${data}/ca.crt`,
    `--ssl-cert=${data}/server.crt`,
    `--ssl-key=${data}/server.key`,
  ],
});
const servers = {
  secure: useDatabaseServer("mariadb", withCertificate("by-ip")),
  /** Reached as 127.0.0.1, with a certificate for localhost. */
  misnamed: useDatabaseServer("mariadb", withCertificate("by-name")),
  plain: useDatabaseServer("mariadb"),
};

beforeAll(() =>
  ask(servers.secure.url, [
    "create user holder@localhost identified by 'hunter2' require subject '/CN=holder'",
  ]),
);

const json = (ssl: object) => `ssl=${encodeURIComponent(JSON.stringify(ssl))}`;
const ca = certificates.read("ca.crt");

/** What the server says of the connection. */
async function channel(url: string) {
  const { row, isEncrypted } = await ask(
    url.replaceAll("$DIR", certificates.folder).replace("$CA_JSON", json({ ca })),
    ["show session status like 'Ssl_cipher'"],
  );
  expect(row.Value !== "").toBe(isEncrypted);
  return row.Value ? "encrypted" : "clear";
}

const ASK_FOR_TLS = [
  ...["ssl-mode=REQUIRED", "sslmode=require", "sslMode=required", "ssl_mode=REQUIRED"],
  ...["ssl=true", "useSSL=true", "requireSSL=true", "tls=skip-verify"],
  ...["sslaccept=accept_invalid_certs", 'ssl={"rejectUnauthorized":false}'],
];
const ASK_FOR_NAME = [
  "ssl-mode=VERIFY_IDENTITY&ssl-ca=$DIR/ca.crt",
  "ssl-verify-server-cert=true&ssl-ca=$DIR/ca.crt",
  "sslaccept=strict&sslcert=$DIR/ca.crt",
  "ssl=true&ssl-ca=$DIR/ca.crt",
  "ssl-ca=$DIR/ca.crt",
  "$CA_JSON",
];

test.each([...ASK_FOR_TLS, ...ASK_FOR_NAME])("%s is encrypted, or refused", async (query) => {
  expect(await channel(`${servers.secure.url}?${query}`)).toBe("encrypted");
  await expect(channel(`${servers.plain.url}?${query}`)).rejects.toThrow(/not support secure/);
});

test.each(ASK_FOR_NAME)("%s checks the name, even of an IP address", async (query) => {
  const { url } = servers.misnamed;
  await expect(channel(`${url}?${query}`)).rejects.toThrow(/does not match/);
  expect(await channel(`${url.replace("127.0.0.1", "localhost")}?${query}`)).toBe("encrypted");
});

test("VERIFY_CA checks the authority alone", async () => {
  const query = "ssl-mode=VERIFY_CA&ssl-ca=$DIR/ca.crt";
  expect(await channel(`${servers.misnamed.url}?${query}`)).toBe("encrypted");
});

test.each([
  "ssl-mode=VERIFY_CA&ssl-ca=$DIR/other-ca.crt",
  "ssl-mode=REQUIRED&ssl-ca=$DIR/other-ca.crt",
  "ssl-mode=VERIFY_IDENTITY",
  "ssl-ca=$DIR/ca.crt&ssl-crl=$DIR/revoked.crl",
  "sslaccept=strict",
  "tls=true",
  'ssl={"rejectUnauthorized":true}',
  "ssl=Amazon%20RDS",
])("%s refuses a certificate that it has no reason to trust", (query) =>
  expect(channel(`${servers.secure.url}?${query}`)).rejects.toThrow(/certificate/),
);

test("a plain URL uses TLS where it is offered, and never hangs up to find out", async () => {
  const aborted = async () =>
    (await ask(servers.plain.url, ["show global status like 'Aborted_connects'"])).row.Value;
  const before = await aborted();
  for (const query of ["", "?ssl-mode=PREFERRED"]) {
    expect(await channel(servers.secure.url + query)).toBe("encrypted");
    expect(await channel(servers.plain.url + query)).toBe("clear");
  }
  expect(await aborted()).toBe(before);
  expect(await channel(`${servers.secure.url}?ssl-mode=DISABLED`)).toBe("clear");
});

test("TLS that cannot be agreed on is given up only where it was not asked for", async () => {
  const url = `${servers.secure.url}?tls-version=TLSv1.2&ssl-cipher=ECDHE-RSA-AES128-GCM-SHA256`;
  expect(await channel(url)).toBe("clear");
  await expect(channel(`${url}&ssl-mode=REQUIRED`)).rejects.toThrow(/Cannot open/);
});

test("a client's certificate is sent", async () => {
  const url = `mysql://holder:hunter2@127.0.0.1:${servers.secure.port}?ssl-mode=REQUIRED`;
  await expect(channel(url)).rejects.toThrow(/Access denied/);
  expect(await channel(`${url}&ssl-cert=$DIR/client.crt&ssl-key=$DIR/client.key`)).toBe(
    "encrypted",
  );
});

test.each(["mysql://root@/mysql?socket=", "mariadb://localhost/mysql?user=root&socketPath="])(
  "%s reaches a socket",
  async (url) => {
    const { row } = await ask(`${url}${servers.secure.data}/socket`, ["select @@port as port"]);
    expect(String(row.port)).toBe(servers.secure.port);
  },
);
