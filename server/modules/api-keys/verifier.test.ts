import { expect, onTestFinished, test } from "vitest";
import { MINUTE, SECOND } from "../../runtime/clock.ts";
import { startApp } from "../../testing/app.ts";
import { times } from "../../testing/client.ts";
import { startHttpServer } from "../../testing/http-server.ts";
import { SECRET } from "../../testing/settings.ts";
import { createVerifier } from "../../verify/index.ts";
import { withChecksum } from "../../verify/prefixed-tokens.ts";
import { KEYS, newKey } from "./testing/keys.ts";

/** A verifier that reaches Gatehouse through a relay, which counts the lookups and can fail them. */
async function start(options = {}) {
  const app = await startApp({ API_KEYS: "all" });
  const [root, ann] = [await app.signUpAdmin(), await app.signUp("ann")];
  const lookups = { count: 0, open: 0, mostOpen: 0, isDown: false };
  const relay = await startHttpServer(async ({ url, headers: { authorization } }, response) => {
    if (authorization && lookups.isDown) return response.writeHead(502).end();
    if (authorization) lookups.count++;
    if (authorization) lookups.mostOpen = Math.max(lookups.mostOpen, ++lookups.open);
    const { status, text } = await app.with(authorization ? { authorization } : {}).get(url);
    if (authorization) lookups.open--;
    response.writeHead(status).end(text);
  });
  const verifier = await createVerifier({
    url: relay.url,
    secret: SECRET,
    clock: app.clock.now,
    ...options,
  });
  onTestFinished(verifier.close);
  const access = ({ key }) =>
    verifier.authenticate({ authorization: `Bearer ${key}` }).then(
      ({ roles }) => roles.join(),
      ({ code }) => code,
    );
  return { app, root, ann, lookups, access };
}

test("a verifier looks a key up once, and then follows its owner and its deletion", async () => {
  const { app, root, ann, lookups, access } = await start();
  const expires_at = new Date(app.clock.now() + 5 * MINUTE).toISOString();
  const [key, brief] = [await newKey(ann), await newKey(ann, { expires_at })];
  expect(await times(3, () => access(key))).toEqual(["user", "user", "user"]);
  expect(await access({ key: key.key.slice(0, -1) })).toBe("token_invalid");
  expect([await access(key), lookups.count]).toEqual(["user", 1]);

  lookups.isDown = true;
  expect([await access(key), await access(brief)]).toEqual(["user", "unavailable"]);
  lookups.isDown = false;

  const becomes = (expected) => expect.poll(() => access(key), { timeout: 5000 }).toBe(expected);
  const change = (changes) => root.patch(`/api/v1/users/${ann.id}`, changes);
  await change({ roles: ["editor"] });
  await becomes("editor");
  await change({ disabled: true });
  await becomes("token_revoked");
  await change({ disabled: false });
  app.clock.advance(SECOND);
  await becomes("editor");
  await (await app.signIn("ann")).delete(`${KEYS}/${key.id}`);
  await becomes("token_revoked");

  expect(await access(brief)).toBe("editor");
  app.clock.advance(5 * MINUTE);
  expect(await access(brief)).toBe("token_expired");
});

test("made-up keys wait their turn, and a good one among them gets through", async () => {
  const { ann, lookups, access } = await start();
  const good = await newKey(ann);
  const madeUp = (index) => ({ key: withChecksum(`gth_${String(index).padStart(56, "0")}`) });
  const outcomes = await times(24, (index) => access(index === 20 ? good : madeUp(index)));
  expect(outcomes.filter((outcome) => outcome !== "token_invalid")).toEqual(["user"]);
  expect(lookups.mostOpen).toBeLessThanOrEqual(8);
});

test("a verifier for another audience, such as an OAuth resource, takes no key", async () => {
  const { ann, access } = await start({ audience: "https://notes.example.com/mcp" });
  expect(await access(await newKey(ann))).toBe("token_invalid");
});
