import { decodeJwt } from "jose";
import { expect, test } from "vitest";
import { startApp } from "../../testing/app.ts";
import { PASSWORD } from "../../testing/client.ts";

async function annAndRoot(settings = {}) {
  const app = await startApp(settings);
  const [ann, root] = [
    await app.signUp("ann", { email: "ann@example.com" }),
    await app.signUpAdmin(),
  ];
  return {
    app,
    ann,
    root,
    byAnn: (changes) => ann.patch("/api/v1/users/me", changes),
    byRoot: (changes) => root.patch(`/api/v1/users/${ann.id}`, changes),
  };
}

test("the user writes profile, only an admin writes metadata, and each is replaced whole", async () => {
  const { app, ann, byAnn, byRoot } = await annAndRoot();
  expect(ann.user).toMatchObject({ metadata: {}, profile: {}, external_id: null });
  const profile = { text: "Zoë \0 '\\ 🎉", nested: [1, { no: null }] };
  await byRoot({ metadata: { plan: "pro", seats: 2 } });
  await byRoot({ metadata: { plan: "team" } });
  await byAnn({ profile });
  const me = (await ann.get("/api/v1/users/me")).body;
  expect([me.metadata, me.profile]).toEqual([{ plan: "team" }, profile]);

  expect([(await byAnn({ metadata: { plan: "max" } })).code, (await byAnn(me)).body]).toEqual([
    "forbidden",
    me,
  ]);
  const { body } = await app.post("/api/v1/auth/register", {
    username: "eve",
    password: PASSWORD,
    metadata: { plan: "max" },
  });
  expect(body.fields).toHaveProperty("metadata");
});

test("each is a JSON object of up to 8 KiB", async () => {
  const { byAnn, byRoot } = await annAndRoot();
  const ofBytes = (bytes) => ({ a: "é".repeat((bytes - 8) / 2) });
  for (const [change, field] of [
    [byAnn, "profile"],
    [byRoot, "metadata"],
  ]) {
    expect((await change({ [field]: ofBytes(8192) })).status).toBe(200);
    for (const bad of [ofBytes(8194), [], "text", null, 1])
      expect((await change({ [field]: bad })).body.fields).toHaveProperty(field);
  }
});

test("TOKEN_CLAIMS copies the fields that it names, and a change reaches the next token", async () => {
  const { app, ann, byAnn, byRoot } = await annAndRoot({
    TOKEN_CLAIMS: "email, name,external_id,metadata.plan",
  });
  const extra = ({ token }) => {
    const { iss, aud, sub, uid, sid, roles, iat, exp, jti, amr, auth_time, ...rest } =
      decodeJwt(token);
    return rest;
  };
  expect(extra(ann)).toEqual({ email: "ann@example.com", email_verified: false });

  await byAnn({ name: "Ann", profile: { plan: "max" } });
  await byRoot({
    metadata: { plan: "pro", notes: "private" },
    external_id: "42",
    email_verified: true,
  });
  expect(extra((await app.refresh(ann.refresh_token)).body)).toEqual({
    email: "ann@example.com",
    email_verified: true,
    name: "Ann",
    external_id: "42",
    metadata: { plan: "pro" },
  });
  await expect(startApp({ TOKEN_CLAIMS: "profile.plan" })).rejects.toThrow(
    /^TOKEN_CLAIMS has profile.plan/,
  );
});

test("a change that would not fit in a token is refused, and the largest that does fits in a cookie", async () => {
  const { app, byRoot } = await annAndRoot({ TOKEN_CLAIMS: "metadata.plan", JWT_SECRET: "" });
  const roles = Array.from({ length: 20 }, (_, n) => String(n).padStart(32, "r"));
  expect((await byRoot({ metadata: { plan: "x".repeat(1600) } })).body.fields).toHaveProperty(
    "metadata",
  );
  expect((await byRoot({ metadata: { plan: "x".repeat(1510) }, roles })).status).toBe(200);
  const { headers } = await app.login("ann", PASSWORD, { mode: "cookie" });
  expect(headers.getSetCookie()[0].split(";")[0].length).toBeLessThan(4096);
});

test("a registration may send null for what it lacks, and a language that there is none of", async () => {
  const ann = await (await startApp()).signUp("ann", {
    profile: null,
    metadata: null,
    locale: "ja",
  });
  expect(ann.user).toMatchObject({ profile: {}, metadata: {}, locale: null });
});
