import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { startApp } from "../../testing/app.ts";
import { scratchFolder } from "../../testing/storage.ts";
import { openDatabase } from "../database.ts";
import { describeTarget, parseDatabaseUrl } from "./target.ts";

// Real servers, and psql, judge the rest in system-tests/.

const read = (url: string, env = {}) => parseDatabaseUrl(url, env);

test.each([
  ["postgres://db/app?requirepeer=postgres", "requirepeer"],
  ["postgres://db/app?gssencmode=require", "gssencmode"],
  ["postgres://db/app?sslmode=requir", "sslmode"],
  ["postgres://db/app?ssl-mode=REQUIRED", "ssl-mode"],
  ["postgres://db/app?sslmode=require&sslcrl=list", "sslcrl"],
  ["postgres://db/app?password=x&sslfactory=y", "sslfactory"],
  ["mysql://db/app?ssl-mode=ALWAYS", "ssl-mode"],
  ["mysql://db/app?ssl-mode=DISABLED&requireSSL=true", "ssl-mode"],
  ["mysql://db/app?ssl-capath=/etc/ssl", "ssl-capath"],
  ["mysql://db/app?default-auth=kerberos", "default-auth"],
  ['mysql://db/app?ssl={"servername":"db"}', "servername"],
  ["sqlite:app.db?key=hunter2", "key"],
  ["sqlite:app.db?mode=ro", "mode"],
])("%s stops the start, and names %s", (url, option) => {
  expect(() => read(url)).toThrow(new RegExp(`^(?!.*hunter2).* ${option}\\b`));
});

test.each([
  ["postgres://db/app?schema=public", /schema, which is ignored/],
  ["mysql://db/app?connectionLimit=5", /connectionLimit, which is ignored/],
  ["mysql://db/app?ssl=true", /no check of the server's certificate/],
  ["postgres://db/app?sslmode=require", /does not check the server's certificate.*verify-full/],
  ["postgres://db/app?ssl=true", /does not check the server's certificate/],
  ["postgres://db/app?sslmode=verify-ca&sslrootcert=ca", /does not check the server's name/],
  ["postgres://db/app?sslmode=prefer", /allows clear text/],
])("%s is warned of", (url, warning) => {
  expect(read(url).warnings).toEqual([expect.stringMatching(warning)]);
});

test.each([
  "postgres://db/app",
  "postgres://db/app?sslmode=verify-full&channel_binding=require",
  "postgres://db/app?sslmode=require&uselibpqcompat=true",
  "mysql://db/app?ssl-mode=REQUIRED&charset=utf8mb4",
])("%s needs no warning", (url) => expect(read(url).warnings).toEqual([]));

test("with no host, localhost is tried first, and then psql's socket folders", () => {
  expect(describeTarget(read("postgres://ann@/app"))).toBe(
    "postgres://localhost:5432,(/var/run/postgresql):5432,(/tmp):5432/app",
  );
});

test("a pinned key is not given up for TLS that checks nothing", () => {
  expect(read("mysql://db/app?server-public-key-path=key.pem").settings.tls.use).toBe("never");
});

test.each([
  "postgres://ann:hunter2@db/app?password=hunter2&sslpassword=hunter2",
  "postgres://db/app?password=a&hunter2=b",
  "postgres://ann:12/hunter2@db/app",
  "postgres://ann:a@hunter2/b@db/app",
  "postgres://ann:a@hunter2?b@db/app",
  "host=db;password=hunter2",
  "mysql://ann:12/hunter2@db/app",
  "mysql://ann:12?hunter2@db/app",
  'mysql://db/app?ssl={"key":hunter2}',
])("nothing that is said of %s shows the password", (url) => {
  let said: string;
  try {
    said = [describeTarget(read(url)), ...read(url).warnings].join();
  } catch (error) {
    said = error.message;
  }
  expect(said).not.toContain("hunter2");
});

test("a SQLite URL's query is no part of a new file's name, and is logged once", async () => {
  const path = join(scratchFolder(), "app.db");
  const app = await startApp({ DATABASE_URL: `sqlite:${path}?cache=shared`, LOG_LEVEL: "warn" });
  expect(app.services.config.database.path).toBe(path);
  expect(app.logged.filter((line) => line.includes("cache, which is ignored"))).toHaveLength(1);
});

test("a SQLite file that already has a query in its name is still the one opened", () => {
  const path = join(scratchFolder(), "app.db?cache=shared");
  writeFileSync(path, "");
  expect(read(`sqlite:${path}`)).toMatchObject({ path, warnings: [expect.any(String)] });
});

test("MySQL 8 without TLS gets no password, and the message has the remedy", async () => {
  const packet = (sequence: number, body: string) =>
    Buffer.concat([Buffer.from([body.length, 0, 0, sequence]), Buffer.from(body, "latin1")]);
  const greeting = `\x0a8.4.0\0\x01\0\0\0saltsalt\0\xff\xf7\xff\x02\0\x38\0\x15${"\0".repeat(10)}saltsaltsalt\0caching_sha2_password\0`;
  const PERFORM_FULL_AUTHENTICATION = "\x01\x04";
  let received = "";
  const server = createServer((socket) => {
    socket.on("error", () => {}).write(packet(0, greeting));
    socket.once("data", () => socket.write(packet(2, PERFORM_FULL_AUTHENTICATION)));
    socket.on("data", (data) => {
      received += data;
    });
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => void server.close());

  const target = read(`mysql://ann:hunter2@127.0.0.1:${server.address().port}/app`);
  await expect(openDatabase(target, { timeoutMs: 30_000 })).rejects.toThrow(
    /Turn TLS on, or add server-public-key-path/,
  );
  expect(received).toContain("ann");
  expect(received).not.toContain("hunter2");
});
