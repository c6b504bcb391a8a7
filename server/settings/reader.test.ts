import { generateKeyPairSync } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "dotenv";
import fc from "fast-check";
import { expect, test } from "vitest";
import { allModules } from "../composition.ts";
import { loadConfig, readConfig } from "../config.ts";
import { packageRoot } from "../runtime/package-root.ts";
import { SECRET } from "../testing/settings.ts";
import { scratchFolder } from "../testing/storage.ts";
import { SettingsReader } from "./reader.ts";

function fileWith(content) {
  const path = join(scratchFolder(), "value");
  writeFileSync(path, content);
  return path;
}

const EXAMPLE = readFileSync(join(packageRoot(), ".env.example"), "utf8");
const modules = allModules();
const reader = new SettingsReader({});
readConfig(reader, { modules });

test.each([...reader.names])("%s has a _FILE form, and cannot be set in both", (name) => {
  const variable = `${name}_FILE`;
  expect(() => loadConfig({ [variable]: join(scratchFolder(), "none") }, { modules })).toThrow(
    new RegExp(`^${variable} names .* does not exist`),
  );
  expect(() => loadConfig({ [name]: "1", [variable]: fileWith("1") }, { modules })).toThrow(
    `${name} and ${variable} are both set`,
  );
});

test.each([
  ["no line ending", SECRET],
  ["LF", `${SECRET}\n`],
  ["CRLF and a blank line", `${SECRET}\r\n\r\n`],
  ["a last line of spaces", `${SECRET}\n  \n`],
  ["CR", `${SECRET}\r`],
  ["a byte-order mark", `\ufeff${SECRET}\r\n`],
  ["UTF-16", Buffer.from(`\ufeff${SECRET}\r\n`, "utf16le")],
])("a secret's file with %s holds the same secret", (_form, content) => {
  expect(loadConfig({ APP_SECRET: " ", APP_SECRET_FILE: fileWith(content) }).appSecret).toBe(
    SECRET,
  );
});

test("a space after a secret in a file is kept, with a warning", () => {
  expect(loadConfig({ APP_SECRET_FILE: fileWith(`${SECRET} \r\n`) })).toMatchObject({
    appSecret: `${SECRET} `,
    doubts: [{ message: expect.stringContaining("with a space") }],
  });
});

test("a secret of two lines is the same with either line ending", () => {
  const { jwtSecret } = loadConfig({ JWT_SECRET_FILE: fileWith(`${SECRET}\r\nmore\r\n`) });
  expect(jwtSecret).toBe(`${SECRET}\nmore`);
});

test("a secret in the environment is taken exactly as given", () => {
  const given = ` ${SECRET}\r\n`;
  expect(loadConfig({ APP_SECRET: given, JWT_SECRET: given })).toMatchObject({
    appSecret: given,
    jwtSecret: given,
  });
});

test.each([
  ["is empty", () => fileWith(" \r\n")],
  ["is a folder", scratchFolder],
  ["is larger than 64 KiB", () => fileWith("x".repeat(65_537))],
  ["is not valid UTF-8", () => fileWith(Buffer.alloc(32, 0xfa))],
  ["must be 32 characters", () => fileWith("hunter2\n")],
  ["does not exist", () => "hunter2, the secret under the wrong name"],
])("a file is refused with the cause: %s", (cause, path) => {
  expect(() => loadConfig({ APP_SECRET_FILE: path() })).toThrow(
    new RegExp(`^(?!.*hunter2).*APP_SECRET_FILE.*${cause}`),
  );
});

test("the demo reads no real database, secret or mail setting from a file", () => {
  const values = {
    HOST: "0.0.0.0",
    DATABASE_URL: "sqlite:real.db",
    DATA_DIR: "real",
    APP_SECRET: SECRET,
    APP_SECRET_PREVIOUS: SECRET,
    JWT_SECRET: SECRET,
    JWT_PRIVATE_KEY: "a key",
    SMTP_URL: "smtp://127.0.0.1",
  };
  const files = Object.entries(values).map(([name, value]) => [`${name}_FILE`, fileWith(value)]);
  expect(loadConfig(Object.fromEntries(files), { demo: true })).toMatchObject({
    host: "127.0.0.1",
    database: { path: ":memory:" },
    dataDir: expect.stringContaining("gatehouse-demo-"),
    appSecret: expect.not.stringContaining(SECRET),
    appSecretPrevious: undefined,
    jwtSecret: undefined,
    smtpUrl: undefined,
  });
});

test.each([
  ["JWT_SECRET", "/run/secrets/gatehouse_jwt_secret"],
  ["JWT_SECRET", "C:\\ProgramData\\Gatehouse\\jwt-secret.txt"],
  ["JWT_SECRET", "$(cat /run/secrets/gatehouse_jwt_secret)"],
  ["APP_SECRET", "/var/lib/Gatehouse/APP_SECRET_OF_OURS"],
  ["APP_SECRET_PREVIOUS", "./private/the-previous-app-secret.txt"],
  ["METRICS_TOKEN", "/vault/metrics"],
])("%s=%s is doubted, naming the _FILE form", (name, value) => {
  expect(loadConfig({ [name]: value }).doubts).toEqual([
    { message: expect.stringContaining(`set ${name}_FILE instead`), stopsNew: true },
  ]);
});

test("a path too short to be a secret is refused, naming the _FILE form", () => {
  expect(() => loadConfig({ JWT_SECRET: "/run/secrets/jwt" })).toThrow("JWT_SECRET_FILE");
});

test("a random secret that begins with a slash is no path", () => {
  const bytes = fc.noBias(fc.uint8Array({ minLength: 24, maxLength: 48 }));
  fc.assert(
    fc.property(bytes, (random) => {
      const JWT_SECRET = `/${Buffer.from(random).toString("base64").slice(1)}`;
      expect(loadConfig({ JWT_SECRET }).doubts).toEqual([]);
    }),
    { seed: 1, numRuns: 500 },
  );
});

const doubtsIn = (envFile) => loadConfig(parse(envFile), { envFile, modules }).doubts;

test.each([
  ["REGISTRATON=closed", "Did you mean REGISTRATION?", true],
  ["registration=closed", "Did you mean REGISTRATION?", true],
  ["GATEHOUSE_REGISTRATION=closed", "Did you mean REGISTRATION?", true],
  ["REQUIRE_VERIFIED_EMAILS=true", "Did you mean REQUIRE_VERIFIED_EMAIL?", true],
  ["REGISTRATON=x\nREGISTRATION=closed", "Did you mean REGISTRATION?", false],
  ["JTW_SECRET=hunter2", "Did you mean JWT_SECRET?", false],
  ["APP_SECRET_PATH=hunter2", "Did you mean APP_SECRET_FILE?", false],
  ["DATABASE_SSL=true", "Say it in DATABASE_URL", false],
  ["PORT=1\r\nset REGISTRATION=closed", "Line 2 of .env does not set REGISTRATION", true],
  ['$env:APP_SECRET = "hunter2"', "does not set APP_SECRET", true],
  ["REGISTRATION closed", "does not set REGISTRATION", true],
  ["JWT_AUDIENCE=shop REGISTRATION=closed", "does not set REGISTRATION", true],
  ['NOTE="a\nb"\nhunter2', "Line 3 of .env is skipped", false],
  ["METRICS_TOKEN=abc#hunter2", "cuts METRICS_TOKEN short", false],
  ["REGISTRATION=closed\nREGISTRATION=open", "replaces REGISTRATION from line 1", false],
  ["SMTP_URL=smtp://127.0.0.1?debug=true", "debug in SMTP_URL has no effect", false],
])("%j in .env is reported: %s", (envFile, message, stopsNew) => {
  const doubts = doubtsIn(envFile);
  expect(doubts).toEqual([{ message: expect.stringContaining(message), stopsNew }]);
  expect(doubts[0].message).not.toContain("hunter2");
});

test("a sound .env, shared with other programs, raises no doubt", () => {
  const others = "API_SECRET=1\nAWS_SECRET=1\nPOST=1\nJWT_PUBLIC_KEY=1\nGATEHOUSE_URL=1\nOTHER=a#b";
  const ours = `export METRICS_TOKEN="a#b"# why\nJWT_AUDIENCE=shop # why\nNOTE='a\nPORT 1\n'`;
  expect(doubtsIn(`${EXAMPLE.replace(/^# (?=\w+=.)/gm, "")}\n${others}`)).toEqual([]);
  expect(doubtsIn(ours)).toEqual([]);
});

test("JWT_SECRET beside JWT_PRIVATE_KEY is reported", () => {
  const { privateKey } = generateKeyPairSync("ed25519");
  const JWT_PRIVATE_KEY_FILE = fileWith(privateKey.export({ type: "pkcs8", format: "pem" }));
  expect(loadConfig({ JWT_PRIVATE_KEY_FILE, JWT_SECRET: SECRET }).doubts).toEqual([
    { message: expect.stringMatching(/^JWT_SECRET has no effect/), stopsNew: false },
  ]);
});
