import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { loadConfig } from "./config.ts";
import { readSources } from "./settings/env-file.ts";
import { scratchFolder } from "./testing/storage.ts";

test("blank settings take their defaults, which follow one another", () => {
  expect(loadConfig({ PORT: "9000", PUBLIC_URL: " ", JWT_SECRET: "" })).toMatchObject({
    host: "127.0.0.1",
    publicUrl: "http://localhost:9000",
    issuer: "http://localhost:9000",
    jwtSecret: undefined,
    accessTokenSeconds: 900,
    rateLimit: 600,
  });
});

test.each([
  ["90", 90],
  ["15m", 900],
  ["1H", 3600],
])("the duration %s is %i seconds", (text, seconds) => {
  expect(loadConfig({ ACCESS_TOKEN_TTL: text }).accessTokenSeconds).toBe(seconds);
});

test.each([
  ["JWT_SECRET", "hunter2".padEnd(31, "!")],
  ["APP_SECRET", "hunter2"],
  ["ACCESS_TOKEN_TTL", "3601"],
  ["ACCESS_TOKEN_TTL", "0"],
  ["SESSION_IDLE_TTL", "soon"],
  ["PORT", "65536"],
  ["PUBLIC_URL", "localhost:8080"],
  ["PUBLIC_URL", "https://example.com/auth?x=1"],
  ["DATABASE_URL", "oracle://scott:hunter2@db"],
  ["DATABASE_URL", "postgres://scott:hunter2/x@db:port"],
  ["REGISTRATION", "ajar"],
  ["PASSWORD_MIN_LENGTH", "7"],
  ["CORS_ORIGINS", "*"],
  ["TRUST_PROXY", "true"],
  ["TRUST_PROXY", "10.0.0.0/33"],
  ["RATE_LIMIT", "0"],
  ["SMTP_URL", "https://user:hunter2@mail.example.com"],
  ["MAIL_FROM", "a@example.com\r\nBcc: b@example.com"],
  ["REQUIRE_VERIFIED_EMAIL", "perhaps"],
  ["JWT_PRIVATE_KEY", "hunter2"],
])("%s=%s stops the start, naming the variable and not its value", (name, value) => {
  expect(() => loadConfig({ [name]: value })).toThrow(new RegExp(`^${name} (?!.*hunter2)`));
});

test("every bad setting is named at once", () => {
  expect(() => loadConfig({ PORT: "x", RATE_LIMIT: "x" })).toThrow(/^PORT .* RATE_LIMIT /);
});

const FILE = "# Settings\nPORT=9000\nJWT_AUDIENCE=café\n";

function readFile(content, env = {}) {
  const path = join(scratchFolder(), ".env");
  writeFileSync(path, content);
  return readSources(path, env).env;
}

test.each([
  ["CRLF", FILE.replaceAll("\n", "\r\n")],
  ["a byte-order mark", "\ufeffPORT=9000\nJWT_AUDIENCE=café"],
  ["UTF-16", Buffer.from(`\ufeff${FILE}`, "utf16le")],
  ["quotes", "PORT=\"9000\"\nJWT_AUDIENCE='café' # ours"],
  ["export", "export PORT=9000\nexport JWT_AUDIENCE = café"],
])(".env with %s gives the same settings", (_form, content) => {
  expect(readFile(content)).toEqual({ PORT: "9000", JWT_AUDIENCE: "café" });
});

test(".env in a code page is refused, not guessed at", () => {
  expect(() => readFile(Buffer.from(FILE, "latin1"))).toThrow(/\.env is not valid UTF-8/);
});

test("the environment outranks .env, unless it is blank", () => {
  expect(readFile(FILE, { PORT: "1", JWT_AUDIENCE: "" })).toEqual({
    PORT: "1",
    JWT_AUDIENCE: "café",
  });
});
