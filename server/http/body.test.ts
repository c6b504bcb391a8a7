import { expect, test } from "vitest";
import { z } from "zod";
import { text, timeInput, wholeNumber } from "../../shared/fields.ts";
import { startApp } from "../testing/app.ts";
import { createCoercer } from "./coerce.ts";

const password = "pässwörd & more=1";
const json = JSON.stringify({ username: "ann", password });
const utf16 = (text) => Buffer.from(text, "utf16le");
const [JSON_TYPE, FORM] = ["application/json", "application/x-www-form-urlencoded"];

async function loginWith() {
  const app = await startApp();
  await app.signUp("ann", { password });
  return (body, type) =>
    app.send("POST", "/login", {
      body: Buffer.from(body),
      headers: type ? { "content-type": type } : {},
    });
}

test("a body is read however an ordinary tool sends it", async () => {
  const login = await loginWith();
  const bodies = {
    "curl -d": [json, FORM],
    "no type": [json],
    "fetch with a string": [json, "text/plain;charset=UTF-8"],
    "a form": [new URLSearchParams({ username: "ann", password }).toString(), FORM],
    "a byte-order mark": [`\ufeff${json}\r\n`, JSON_TYPE],
    "UTF-16": [utf16(`\ufeff${json}`), JSON_TYPE],
    "UTF-16 with no mark": [utf16(json), JSON_TYPE],
    "UTF-16, big end first": [utf16(`\ufeff${json}`).swap16(), FORM],
    "a declared code page": [Buffer.from(json, "latin1"), `${JSON_TYPE}; charset=iso-8859-1`],
  };
  for (const [name, [body, type]] of Object.entries(bodies)) {
    expect([name, (await login(body, type)).status]).toEqual([name, 200]);
  }
});

test("a broken body gets a 400 that names the cause, and quotes none of it", async () => {
  const login = await loginWith();
  const bodies = [
    ['{"password": hunter2}', JSON_TYPE, /not valid JSON/],
    [`'${json}'`, FORM, /not valid JSON/],
    ["[]", JSON_TYPE, /must be a JSON object/],
    ["null", JSON_TYPE, /must be a JSON object/],
    [Buffer.from(json, "latin1"), JSON_TYPE, /not valid UTF-8/],
    ["username=ann&password=%E4", FORM, /not valid UTF-8/],
    [json, `${JSON_TYPE}; charset=klingon`, /encoding klingon/],
    [`{"a":${"[".repeat(5000)}${"]".repeat(5000)}}`, JSON_TYPE, /nested/],
  ];
  for (const [body, type, cause] of bodies) {
    const reply = await login(body, type);
    expect(reply).toMatchObject({
      status: 400,
      body: { fields: { body: expect.stringMatching(cause) } },
    });
    expect(reply.text).not.toContain("hunter2");
  }
  expect((await login("<a/>", "application/xml")).code).toBe("unsupported_media_type");
});

test("depth counts objects and arrays, over REST and tRPC, but not siblings or text", async () => {
  const app = await startApp();
  await app.signUp("ann", { password });
  const nested = (depth) => (depth === 0 ? 1 : { a: nested(depth - 1) });
  const wide = [Array(40).fill([]), Array(40).fill({}), `"${"[".repeat(40)}`];
  for (const path of ["/login", "/trpc/login"]) {
    const statusWith = async (extra) =>
      (await app.post(path, { username: "ann", password, extra })).status;
    expect([
      await statusWith(nested(31)),
      await statusWith(nested(32)),
      await statusWith(wide),
    ]).toEqual([200, 400, 200]);
  }
});

test("an empty body labelled JSON is no body", async () => {
  const ann = await (await startApp()).signUp("ann");
  const labelled = ann.with({ "content-type": JSON_TYPE });
  expect((await labelled.delete("/api/v1/sessions/others")).status).toBe(204);
  expect((await labelled.post("/api/v1/auth/refresh")).code).toBe("refresh_invalid");
  expect((await labelled.post("/api/v1/auth/logout/")).status).toBe(204);
});

test("a form's values get the types that the fields declare", async () => {
  const app = await startApp();
  const [ann, root] = [await app.signUp("ann"), await app.signUpAdmin()];
  const body = new URLSearchParams("disabled=false&roles=a,b&name=007");
  const reply = await root.send("PATCH", `/api/v1/users/${ann.id}`, { body });
  expect(reply.body).toMatchObject({ disabled: false, roles: ["a", "b"], name: "007" });
});

test("a body is limited to 16 KiB on sign-in and 1 MiB elsewhere, over REST and tRPC", async () => {
  const app = await startApp();
  const ann = await app.signUp("ann");
  const padded = (kibibytes) => ({ padding: "x".repeat(kibibytes * 1024) });

  expect((await app.post("/login", padded(15))).status).toBe(400);
  expect(await app.post("/login", padded(16))).toMatchObject({ status: 413, code: "too_large" });
  expect((await app.post("/trpc/login", padded(16))).body.error.data.reason).toBe("too_large");
  expect((await app.post("/trpc/login,users.updateMe?batch=1", { 0: padded(32) })).status).toBe(
    413,
  );
  expect((await ann.patch("/api/v1/users/me", padded(1023))).status).toBe(200);
  expect((await ann.patch("/api/v1/users/me", padded(1024))).status).toBe(413);
});

test("a form keeps the space that ends a password, and drops a file's last line break", async () => {
  const app = await startApp();
  await app.signUp("ann", { password: "ends with a space " });
  const login = (body) => app.send("POST", "/login", { body, headers: { "content-type": FORM } });
  expect((await login("username=ann&password=ends with a space ")).status).toBe(200);
  expect((await login("username=ann&password=ends with a space \r\n")).status).toBe(200);
});

test("a blank in a form is null where the field can be null and cannot be blank", () => {
  const fields = { count: wholeNumber(0), due: timeInput, note: text(10) };
  const input = z.object(
    Object.fromEntries(Object.entries(fields).map(([name, each]) => [name, each.nullable()])),
  );
  const coerce = createCoercer(z.toJSONSchema(input, { io: "input" }));
  expect(input.parse(coerce({ count: "", due: "", note: "" }))).toEqual({
    count: null,
    due: null,
    note: "",
  });
});
