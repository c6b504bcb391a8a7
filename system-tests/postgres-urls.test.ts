import { execFile } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { beforeAll, expect, test } from "vitest";
import { KEY_PASSWORD, makeCertificates } from "./support/certificates.ts";
import { ask, useDatabaseServer } from "./support/databases.ts";

const certificates = makeCertificates();
const { folder } = certificates;
const ODD = "p?a#s:s&w=o+r[d]é";

const secure = useDatabaseServer("postgres", {
  files: {
    ...certificates.filesOf("by-ip"),
    "pg_hba.conf": `local all all trust
      host all test 127.0.0.1/32 trust
      hostssl all holder 127.0.0.1/32 cert
      hostssl all tls_only 127.0.0.1/32 trust
      hostnossl all clear_only 127.0.0.1/32 trust
      host all careless 127.0.0.1/32 password
      host all ann,odd,stray,"a@b" 127.0.0.1/32 scram-sha-256`,
  },
  flags: (data) => ["--ssl=on", "--ssl_ca_file=ca.crt", "-k", data],
});
/** It has no TLS, and stands in for a standby. */
const plain = useDatabaseServer("postgres", {
  flags: () => ["--default_transaction_read_only=on"],
});

beforeAll(async () => {
  const passwords = {
    ann: "hunter2",
    careless: "hunter2",
    "a@b": "a@b/c",
    odd: ODD,
    stray: "5%@x",
  };
  await ask(secure.url, [
    ...Object.entries(passwords).map(([name, word]) => `create user "${name}" password '${word}'`),
    ...["holder", "tls_only", "clear_only"].map((name) => `create user ${name}`),
    ...["app", "test", '"my db/é"'].map((name) => `create database ${name}`),
  ]);
  writeFileSync(join(folder, "passwords"), "*:*:other:ann:no\n127.0.0.1:*:app:ann:hunter2\n", {
    mode: 0o600,
  });
  writeFileSync(
    join(folder, ".pg_service.conf"),
    fill("[other]\nport=1\n[app]\nhost=127.0.0.1\nport=$PORT\nuser=test\ndbname=app\n"),
  );
});

function fill(text: string) {
  const values = {
    TLS: `127.0.0.1:${secure.port}`,
    MISNAMED: `localhost:${secure.port}`,
    PLAIN: `127.0.0.1:${plain.port}`,
    PORT: secure.port,
    SOCKET: secure.data,
    ENCODED_SOCKET: encodeURIComponent(secure.data),
    DIR: folder,
  };
  return text.replace(/\$([A-Z_]+)/g, (_, name) => values[name]);
}

const WHO = `select concat_ws(' ', current_user, current_database(), inet_server_port(),
  current_setting('search_path'), case when ssl then 'encrypted' else 'clear' end) as who
  from pg_stat_ssl where pid = pg_backend_pid()`;

/** A line is `VARIABLE=value … URL`. */
function read(line: string) {
  const [, variables, url] = /^((?:PG\w+=\S+ )*)(.*)$/.exec(fill(line));
  const env = Object.fromEntries(
    variables.split(" ").flatMap((each) => (each ? [each.split("=")] : [])),
  );
  return { url, env: { PATH: process.env.PATH, HOME: folder, ...env } };
}

async function ours(line: string) {
  const { url, env } = read(line);
  const { row, isEncrypted } = await ask(url, [WHO], env);
  expect(row.who.endsWith("encrypted")).toBe(isEncrypted);
  return row.who;
}

async function psql(line: string) {
  const { url, env } = read(line);
  const { stdout } = await promisify(execFile)("psql", ["-XAtw", "-c", WHO, url], { env });
  return stdout.trim();
}

test.each([
  "postgresql://ann:hunter2@$TLS/app",
  "postgres://test@$TLS",
  "postgres://test:@$TLS/?",
  "postgres://test@/app?host=$SOCKET&port=$PORT",
  "postgres://test@:$PORT/app?host=$SOCKET",
  "postgres://test@$ENCODED_SOCKET:$PORT/app?sslmode=verify-full",
  "postgres://?host=127.0.0.1&port=$PORT&user=ann&password=hunter2&dbname=app",
  "postgres://odd:wrong@$PLAIN/test?host=127.0.0.1&port=$PORT&user=ann&password=hunter2&dbname=app",
  "postgres://$TLS/app?user=a@b&password=a@b/c",
  "postgres://a%40b:a%40b%2Fc@$TLS/my%20db%2F%C3%A9",
  `postgres://odd:${ODD}@$TLS/app`,
  "postgres://test@[::ffff:127.0.0.1]:$PORT/app?sslmode=disable",
  "postgres://test@$ENCODED_SOCKET%2Fnone:$PORT,$TLS/app",
  "postgres://test@$PLAIN,$TLS/postgres",
  "postgres://test@$PLAIN,$TLS/postgres?target_session_attrs=read-write",
  "postgres://test@$TLS/app?sslmode=prefer&ssl=true",
  "postgres://test@$TLS/app?options=-c%20search_path%3Dmine&application_name=a&connect_timeout=20&keepalives=1",
  "postgres://ann@$TLS/app?passfile=$DIR/passwords",
  "postgres://?service=app",
  "PGHOST=127.0.0.1 PGPORT=$PORT PGUSER=ann PGPASSWORD=hunter2 PGDATABASE=app postgres://",
  "host=127.0.0.1 port = $PORT user=test dbname='my db/\\é'",

  "postgres://test@$PLAIN/postgres",
  "postgres://test@$PLAIN/postgres?sslmode=prefer",
  "postgres://test@$TLS/app?sslmode=disable&gssencmode=disable",
  "postgres://test@$TLS/app?sslmode=allow",
  "postgres://tls_only@$TLS/app?sslmode=allow",
  "postgres://clear_only@$TLS/app?sslmode=prefer",
  "postgres://test@$TLS/app?sslmode=require",
  "postgres://test@$TLS/app?ssl=true",
  "postgres://test@$MISNAMED/app?sslmode=require&sslrootcert=$DIR/ca.crt",
  "postgres://test@$MISNAMED/app?sslmode=verify-ca&sslrootcert=$DIR/ca.crt",
  "postgres://test@$TLS/app?sslmode=verify-full&sslrootcert=$DIR/ca.crt&sslcrl=$DIR/empty.crl",
  "postgres://holder@$TLS/app?sslmode=require&sslcert=$DIR/client.crt&sslkey=$DIR/client.key",
  `postgres://holder@$TLS/app?sslcert=$DIR/client.crt&sslkey=$DIR/locked.key&sslpassword=${KEY_PASSWORD}`,
  "postgres://ann:hunter2@$TLS/app?sslmode=require&channel_binding=require",
  "PGSSLMODE=disable postgres://test@$TLS/app",
  "PGSSLMODE=disable postgres://test@$TLS/app?sslmode=require",
  "PGSSLMODE=verify-full PGSSLROOTCERT=$DIR/ca.crt postgres://test@$TLS/app",
])("reaches what psql reaches with %s", async (line) => {
  expect(await ours(line)).toBe(await psql(line));
});

test.each([
  ["postgres://ann:wrong-hunter2@$TLS/app", /password authentication failed/],
  ["postgres://ann@$TLS/app", /asks for a password/],
  ["postgres://test@$PLAIN/postgres?sslmode=require", /does not support SSL/],
  ["postgres://test@$PLAIN/postgres?ssl=true", /does not support SSL/],
  ["postgres://test@$PLAIN/postgres?sslmode=prefer&ssl=true", /does not support SSL/],
  ["PGSSLMODE=require postgres://test@$PLAIN/postgres", /does not support SSL/],
  ["postgres://test@$PLAIN/postgres?target_session_attrs=read-write", /read-only/],
  ["postgres://test@$TLS/app?sslmode=verify-full", /certificate/],
  ["postgres://test@$TLS/app?sslmode=verify-ca", /certificate/],
  ["postgres://test@$MISNAMED/app?sslmode=verify-full&sslrootcert=$DIR/ca.crt", /does not match/],
  [
    "postgres://test@127.0.0.2:$PORT/app?hostaddr=127.0.0.1&sslmode=verify-full&sslrootcert=$DIR/ca.crt",
    /does not match/,
  ],
  ["postgres://test@$TLS/app?sslmode=require&sslrootcert=$DIR/other-ca.crt", /certificate/],
  ["postgres://test@$TLS/app?sslmode=verify-ca&sslrootcert=$DIR/other-ca.crt", /certificate/],
  ["postgres://test@$TLS/app?sslmode=verify-full&sslrootcert=$DIR/none.crt", /sslrootcert.*ENOENT/],
  [
    "postgres://test@$TLS/app?sslmode=verify-full&sslrootcert=$DIR/ca.crt&sslcrl=$DIR/revoked.crl",
    /revoked/,
  ],
  ["postgres://holder@$TLS/app?sslmode=require", /client certificate/],
  ["postgres://test@$TLS/app?channel_binding=require", /channel_binding.*none/],
  ["postgres://careless:hunter2@$TLS/app?channel_binding=require", /channel_binding.*password/],
  ["postgres://ann:hunter2@$TLS/app?channel_binding=require&sslmode=disable", /channel_binding/],
])("refuses, as psql does, %s", async (line, reason) => {
  await expect(psql(line)).rejects.toThrow(/psql: error/);
  const { message } = await ours(line).catch((error) => error);
  expect(message).toMatch(reason);
  expect(message).not.toContain("hunter2");
});

test.each([
  "postgres://test@$TLS/app?sslmode=no-verify",
  "postgres://test@$TLS/app?sslmode=require&uselibpqcompat=true",
  "postgres://test@$TLS/app?schema=public&pgbouncer=true&options=-c+search_path%3Dmine",
  "postgres://stray:5%@x@$TLS/app",
  "postgres://ann:hunter2@$TLS/app?require_auth=scram-sha-256",
])("also takes what the pg package or a newer psql takes: %s", async (line) => {
  expect(await ours(line)).toMatch(/ app .* encrypted$/);
});

test.each([
  ["postgres://test@$MISNAMED/app?sslrootcert=$DIR/ca.crt", /does not match/],
  ["postgres://test@$TLS/app?sslrootcert=system", /certificate/],
  ["postgres://careless:hunter2@$TLS/app?require_auth=!password", /require_auth/],
  ["postgres://test@$TLS/app?require_auth=scram-sha-256", /require_auth/],
])("also refuses %s", (line, reason) => expect(ours(line)).rejects.toThrow(reason));
