import { expect, test } from "vitest";
import { startApp } from "../../testing/app.ts";
import { startHttpServer } from "../../testing/http-server.ts";
import { openBrowser, someone } from "./testing/browser.ts";
import { CLIENT, settingsFor, startStandIn } from "./testing/stand-in.ts";

async function start(settings = {}) {
  const standIn = await startStandIn();
  const app = await startApp({
    ...settingsFor("CORP", { ISSUER: standIn.issuerOf("corp") }),
    ...settingsFor("OTHER", { ISSUER: standIn.issuerOf("other") }),
    ...settings,
  });
  const open = () => openBrowser(app, standIn);
  return { app, standIn, open, signIn: (person, name = "corp") => open().signIn(name, person) };
}

test("a flow begins on one node, ends on another, returns where it was asked to, and works once", async () => {
  const { app, standIn, open } = await start({ APP_URL: "https://app.example/home" });
  const second = await startApp(app.env, { clock: app.clock });
  const browser = open();
  const wanted = "https://app.example/board?a=1&b=%2F#/cards/43";
  const { location } = await browser.start("corp", `?return=${encodeURIComponent(wanted)}`);
  const callback = standIn.visit(location, someone("ann", "Ann@Example.com", { name: "Ann Ó" }));

  expect((await browser.get(callback, second)).location).toBe(wanted);
  expect((await browser.get("/api/v1/users/me")).body).toMatchObject({
    email: "ann@example.com",
    email_verified: true,
    name: "Ann Ó",
  });
  expect((await browser.get(callback)).text).toContain("was already used");
  expect((await open().get(callback)).location).toBe(
    "http://localhost:8080/login#error=provider_expired",
  );
  const plain = await browser.visit((await browser.start("corp")).location, someone("ann"));
  expect(plain.location).toBe("https://app.example/home");
  expect((await browser.start("corp", "?return=https://evil.example/")).code).toBe("invalid_input");
  expect((await browser.start("nobody")).code).toBe("method_disabled");
});

test("tabs that begin together, or one after another, all finish; another browser does not", async () => {
  const { app, standIn, open } = await start();
  const browser = open();
  const tabs = await Promise.all([browser.start("corp"), browser.start("corp")]);
  tabs.push(await browser.start("corp"));
  expect(browser.jar.size).toBe(2);
  const ends = await Promise.all(tabs.map((tab) => browser.visit(tab.location, someone("ann"))));
  expect(ends.map(({ location }) => location)).toEqual(Array(3).fill("http://localhost:8080/"));
  expect(await app.db.selectFrom("users").select("id").execute()).toHaveLength(1);

  const victim = open();
  await victim.start("corp");
  const planted = standIn.visit((await open().start("corp")).location, someone("mallory"));
  expect((await victim.get(planted)).code).toBe("provider_other_browser");

  const slow = open();
  const { location } = await slow.start("corp");
  app.clock.advance(15 * 60_000);
  expect((await slow.visit(location, someone("ann"))).code).toBe("provider_expired");
});

test("an answer that is wrong in any one way signs nobody in, and the log has the cause and no secret", async () => {
  const { app, standIn, open, signIn } = await start();
  const ann = someone("ann");
  const withClaims = (claims) => ({ claims: { ...ann.claims, ...claims } });
  const cases = {
    signature: { ...ann, signedBy: "unpublished" },
    'JWT \\"aud\\"': withClaims({ aud: "another client" }),
    'JWT \\"iss\\"': withClaims({ iss: standIn.issuerOf("other") }),
    'ID Token \\"nonce\\"': withClaims({ nonce: "another" }),
    'JWT \\"nonce\\"': withClaims({ nonce: undefined }),
    'JWT \\"exp\\"': withClaims({ exp: 1 }),
    printable: withClaims({ sub: "a\u0000b" }),
    "(issuer) response parameter": { ...ann, query: { iss: standIn.issuerOf("other") } },
    invalid_grant: { ...ann, query: { code: "guessed" } },
    invalid_scope: { query: { code: "", error: "invalid_scope" } },
    '\\"sub\\" property': { claims: { sub: "ann" }, userInfo: { ...ann.claims, sub: "bob" } },
  };
  for (const [cause, person] of Object.entries(cases)) {
    expect((await signIn(person)).code, cause).toBe("provider_failed");
    expect(app.logged.findLast((line) => line.includes("provider_failed"))).toContain(cause);
  }
  expect((await signIn({ query: { code: "", error: "access_denied" } })).code).toBe(
    "provider_refused",
  );

  const browser = open();
  const callback = standIn.visit((await browser.start("corp")).location, ann);
  standIn.requests.length = 0;
  expect((await browser.get(callback.replace("/corp/", "/other/"))).code).toBe("provider_failed");
  expect(standIn.requests).toEqual([]);

  expect(await app.db.selectFrom("users").select("id").execute()).toEqual([]);
  expect(app.logged.join()).not.toMatch(new RegExp(`${CLIENT.secret}|eyJ|access-`));
});

test("an identity is its issuer and its exact subject, and never an email address", async () => {
  const { app, signIn } = await start();
  const idOf = async (sub, name) =>
    (await signIn({ claims: { sub }, userInfo: { sub } }, name)).body.user.id;
  const ids = [
    await idOf("ann"),
    await idOf("Ann"),
    await idOf("ann "),
    await idOf("ann", "other"),
  ];
  expect(new Set(ids).size).toBe(4);
  expect((await signIn(someone("ann", "new@example.com"))).body.user.id).toBe(ids[0]);

  await app.signUp("squatter", { email: "bob@example.com" });
  expect((await signIn(someone("bob"))).code).toBe("provider_email_taken");
  await signIn(someone("cy"));
  expect((await signIn(someone("cy"), "other")).code).toBe("provider_email_taken");

  for (const email_verified of [false, "false", null]) {
    const { user } = (
      await signIn(someone(`${email_verified}!`, "cy@example.com", { email_verified }))
    ).body;
    expect(user.email).toBe(null);
  }
  const byUserInfo = { claims: { sub: "di" }, userInfo: someone("di").claims };
  expect((await signIn(byUserInfo)).body.user.email).toBe("di@example.com");
});

test("_DOMAINS and REQUIRE_VERIFIED_EMAIL take only a verified address, at every sign-in", async () => {
  const { signIn } = await start({
    PROVIDER_CORP_DOMAINS: "Example.com, bücher.example",
    REQUIRE_VERIFIED_EMAIL: "true",
  });
  const unverified = someone("cy", "cy@example.com", { email_verified: false });
  const outcomes = [];
  for (const person of [
    someone("ann"),
    someone("bob", "bob@xn--bcher-kva.example"),
    someone("ann", "ann@notexample.com"),
    someone("ann", "ann@sub.example.com"),
    unverified,
  ])
    outcomes.push((await signIn(person)).code);
  expect(outcomes).toEqual([undefined, undefined, ...Array(3).fill("provider_not_allowed")]);
  expect((await signIn(unverified, "other")).code).toBe("provider_email_missing");
});

test("a provider that is down or silent holds up nothing else, and works once it is back", async () => {
  const silent = await startHttpServer(() => {});
  const { app, standIn, open, signIn } = await start({ PROVIDER_OTHER_ISSUER: silent.url });
  expect(standIn.requests).toEqual([]);
  const waiting = open().start("other");
  standIn.isDown = true;
  expect((await signIn(someone("ann"))).code).toBe("provider_unavailable");
  await app.signUp("bob");

  standIn.isDown = false;
  standIn.metadata = { issuer: `${standIn.issuerOf("corp")}/` };
  expect((await signIn(someone("ann"))).code).toBe("provider_failed");
  expect(app.logged.join()).toContain(`Its issuer is ${standIn.issuerOf("corp")}/,`);
  standIn.metadata = { token_endpoint_auth_methods_supported: ["client_secret_basic"] };
  expect((await signIn(someone("ann"))).code).toBe(undefined);

  silent.close();
  expect((await waiting).code).toBe("provider_unavailable");
});
