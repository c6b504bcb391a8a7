import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { decodeJwt, jwtVerify, SignJWT } from "jose";
import { expect, onTestFinished, test, vi } from "vitest";
import { SECOND } from "../runtime/clock.ts";
import { movableClock, startApp } from "../testing/app.ts";
import { expected, foreignKey, startKeyServer } from "../testing/issuer.ts";
import { GENERATED_KEYS, SECRET } from "../testing/settings.ts";
import { scratchFolder } from "../testing/storage.ts";
import { withEnvironment } from "./environment.ts";
import { createVerifier } from "./index.ts";

const key = foreignKey("a");
const fixed = { ...expected, publicKey: key.publicPem };
const LINE_ENDS = ["", "\n", "\r\n"];

async function checker(options) {
  const verifier = await createVerifier(options);
  onTestFinished(verifier.close);
  return async (token) =>
    verifier.verify(await token).then(
      ({ sub }) => sub,
      ({ code }) => code,
    );
}

function fileOf(content) {
  const path = join(scratchFolder(), "value");
  writeFileSync(path, content);
  return path;
}

function warnings() {
  const spy = vi.spyOn(process, "emitWarning").mockImplementation(() => {});
  onTestFinished(() => spy.mockRestore());
  return spy.mock.calls;
}

test("allowMissingAudience accepts a token with no aud, but never one for another service", async () => {
  const outcomes = async (options) =>
    Promise.all(
      [undefined, "api", "other", [], null]
        .map((aud) => key.sign({ aud }))
        .map(await checker({ ...fixed, ...options })),
    );
  const no = "token_invalid";
  expect(await outcomes({})).toEqual([no, "ann", no, no, no]);
  expect(await outcomes({ allowMissingAudience: true })).toEqual(["ann", "ann", no, no, no]);
  const alone = { allowMissingAudience: true, audience: undefined };
  expect(await outcomes(alone)).toEqual(["ann", no, no, no, no]);
});

test.each([
  [{ ...fixed, audiance: "x" }, /no option audiance. Did you mean audience/],
  [{ ...fixed, isuer: "x" }, /Did you mean issuer/],
  [{ ...fixed, max_staleness: 5 }, /Did you mean maxStaleness/],
  [{ ...fixed, algorithms: ["ES256"] }, /Did you mean algorithm/],
  [{ ...fixed, roles: ["admin"] }, /no option roles/],
  [{ ...fixed, maxTokenAge: "5m" }, /no option maxTokenAge/],
  [{ ...fixed, maxStaleness: 5 }, /maxStaleness works only with/],
  [{ ...fixed, algorithm: "RS256" }, /algorithm is "RS256", which fits no key/],
  [{ ...expected, secret: SECRET, algorithm: "RS256" }, /algorithm is "RS256"/],
  [{ ...fixed, algorithm: "" }, /algorithm is empty/],
  [{ ...fixed, audience: [] }, /audience is empty/],
  [{ ...fixed, issuer: [" "] }, /issuer is empty/],
  [{ ...fixed, allowMissingAudience: "false" }, /must be true or false/],
  [{ url: "" }, /url is empty/],
  [{ ...expected, url: "", secret: SECRET }, /url is empty/],
  ["http://localhost", /takes an object/],
])("an option that would not be obeyed is refused by name (%#)", async (options, message) => {
  await expect(createVerifier(options)).rejects.toThrow(message);
});

test("a spare setting or an unset variable among the options does not stop a service", async () => {
  const warned = warnings();
  const app = await startApp(GENERATED_KEYS);
  const check = await checker({ url: app.url, secret: "", clock: undefined, port: 3000 });
  expect(await check((await app.signUp("ann")).token)).toBe("ann");
  expect(warned).toEqual([[expect.stringContaining("no option port")]]);
});

test("algorithm must be that of a key which is fetched", async () => {
  const app = await startApp(GENERATED_KEYS);
  const check = await checker({ url: app.url, algorithm: "RS256" });
  expect(await check((await app.signUp("ann")).token)).toBe("ann");
  await expect(checker({ url: app.url, algorithm: "ES256" })).rejects.toThrow(/keys take RS256/);

  for (const jwk of [key.jwk, { ...key.jwk, alg: "ES256" }]) {
    const { jwksUrl } = await startKeyServer(jwk);
    await expect(checker({ ...expected, jwksUrl, algorithm: "PS256" })).rejects.toThrow(
      /fits no key/,
    );
  }
});

test("maxStaleness limits how long a key set is trusted, also from cacheFile", async () => {
  const { jwksUrl, close } = await startKeyServer(key.jwk);
  const clock = movableClock();
  const cacheFile = join(scratchFolder(), "keys.json");
  const options = { ...expected, jwksUrl, cacheFile, clock: clock.now, maxStaleness: "2m" };
  const running = await checker(options);
  close();
  clock.advance(60 * SECOND);
  const checks = [
    running,
    await checker(options),
    await checker({ ...options, maxStaleness: undefined }),
  ];
  const outcomes = () => Promise.all(checks.map((check) => check(key.sign())));

  expect(await outcomes()).toEqual(["ann", "ann", "ann"]);
  clock.advance(61 * SECOND);
  expect(await outcomes()).toEqual(["unavailable", "unavailable", "ann"]);
});

test("each variable can name a file, which loses its line ending", () => {
  for (const names of [
    ["GATEHOUSE_URL", "JWT_SECRET", "JWT_ISSUER", "JWT_AUDIENCE"],
    ["JWT_JWKS_URL", "PUBLIC_URL"],
    ["JWT_PUBLIC_KEY"],
  ]) {
    const plain = withEnvironment({}, Object.fromEntries(names.map((name) => [name, name])));
    for (const end of LINE_ENDS) {
      const files = names.map((name) => [`${name}_FILE`, fileOf(name + end)]);
      expect(withEnvironment({}, Object.fromEntries(files))).toEqual(plain);
    }
  }
});

test("both forms of a variable, an empty file and a missing file are errors", () => {
  const read = (env) => () => withEnvironment({}, env);
  expect(read({ JWT_SECRET: SECRET, JWT_SECRET_FILE: fileOf(SECRET) })).toThrow(/both set/);
  expect(read({ GATEHOUSE_URL_FILE: fileOf("\n"), JWT_SECRET: SECRET })).toThrow(
    /GATEHOUSE_URL_FILE names .*, which is empty/,
  );
  expect(read({ JWT_SECRET_FILE: SECRET })).toThrow(
    /^JWT_SECRET_FILE names a file that does not exist.$/,
  );
});

test("a path in JWT_SECRET draws a warning that names JWT_SECRET_FILE", () => {
  const warned = warnings();
  withEnvironment({}, { JWT_SECRET: `/${SECRET}` });
  withEnvironment({}, { JWT_SECRET: fileOf(SECRET) });
  expect(warned).toEqual([[expect.stringContaining("JWT_SECRET_FILE")]]);
});

test.each(LINE_ENDS)(
  "a secret that ends in %j signs as given, and accepts every ending",
  async (end) => {
    const app = await startApp({ JWT_SECRET: SECRET + end });
    const { token } = await app.signUp("ann");
    await jwtVerify(token, Buffer.from(SECRET + end));

    const { iss: issuer, aud: audience } = decodeJwt(token);
    const following = await checker({ url: app.url, secret: SECRET + end });
    const alone = await checker({ issuer, audience, secret: SECRET + end });
    async function outcomes(otherEnd) {
      const signed = await new SignJWT(decodeJwt(token))
        .setProtectedHeader({ alg: "HS256" })
        .sign(Buffer.from(SECRET + otherEnd));
      return [
        (await app.as(signed).get("/protected")).status,
        await following(signed),
        await alone(signed),
      ];
    }
    for (const otherEnd of LINE_ENDS) expect(await outcomes(otherEnd)).toEqual([200, "ann", "ann"]);
    expect(await outcomes(" ")).toEqual([401, "token_invalid", "token_invalid"]);
  },
);
