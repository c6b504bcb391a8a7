import fc from "fast-check";
import { expect, test } from "vitest";
import { startApp } from "../testing/app.ts";
import { PASSWORD, tally, times } from "../testing/client.ts";
import { startServer } from "../testing/server.ts";
import { operations } from "../testing/transports.ts";
import { endpointsOf, inputSchemaOf } from "./operations.ts";

const SEED = 20_261_220;
const RUNS = 20;
const LEAKS =
  /\$argon2|password_hash|sealed_|search_text|node_modules|\.[jt]s:\d|"stack"|SQLITE_|syntax error/;

const awkwardText = fc.constantFrom(
  ...[
    "",
    " ",
    "\0",
    "\ud800",
    "%",
    "%zz",
    "'; --",
    "\\",
    "?",
    "__proto__",
    "constructor",
    "../..",
    "\r\nX: y",
  ],
  ...[
    "ﷺ".repeat(255),
    "İ".repeat(64),
    "😀".repeat(300),
    "a@ﷺ",
    "9".repeat(40),
    "0000-01-01T00:00:00Z",
    "9999-12-31T23:59:59-23:59",
  ],
);
const awkward = fc.oneof(
  awkwardText,
  fc.constantFrom(-1, 0, 1.5, 2 ** 31, 2 ** 53 - 1, 1e308, null, true),
  fc.string({ unit: "binary" }),
  fc.jsonValue({ maxDepth: 2 }),
);

const PLAUSIBLE = {
  email: "a@example.com",
  password: PASSWORD,
  current_password: PASSWORD,
  new_password: PASSWORD,
  currency: "EUR",
};

/** Mostly what the schema asks for, so that the input gets past it and on to the rules and the SQL. */
function valuesFor(schema, name = "") {
  return fc.oneof(
    { weight: 5, arbitrary: fitting(schema, name) },
    { weight: 1, arbitrary: awkward },
  );
}

function fitting(schema, name) {
  if (schema.anyOf) return fitting(schema.anyOf[0], name);
  if (schema.enum) return fc.constantFrom(...schema.enum);
  if (name in PLAUSIBLE) return fc.constant(PLAUSIBLE[name]);
  if (schema.format === "date-time") return fc.constant("2030-01-31T09:00:00Z");
  const [type] = [schema.type].flat();
  if (type === "string")
    return fc.oneof(fc.stringMatching(/^[a-z]{3,8}$/), fc.stringMatching(/^\w{3,8}$/), awkwardText);
  if (type === "integer" || type === "number") return fc.integer({ min: 1, max: 4 });
  if (type === "boolean") return fc.boolean();
  if (type === "array") return fc.array(valuesFor(schema.items), { minLength: 1, maxLength: 2 });
  if (!schema.properties) return fc.dictionary(awkwardText, fc.string(), { maxKeys: 2 });
  const fields = Object.entries(schema.properties).map(([key, each]) => [
    key,
    valuesFor(each, key),
  ]);
  return fc.record(Object.fromEntries(fields), { requiredKeys: schema.required ?? [] });
}

/** One request in four is cut short, or has a byte replaced. */
const damage = fc.oneof(
  { weight: 3, arbitrary: fc.constant(undefined) },
  { weight: 1, arbitrary: fc.record({ at: fc.nat(), byte: fc.nat(255), cut: fc.boolean() }) },
);

function damaged(text, harm) {
  const bytes = Buffer.from(text);
  if (!harm) return bytes;
  if (harm.cut) return bytes.subarray(0, harm.at % bytes.length);
  bytes[harm.at % bytes.length] = harm.byte;
  return bytes;
}

const escaped = (bytes) => bytes.toString("hex").replace(/../g, "%$&");
const inUrl = (value) =>
  escaped(Buffer.from(typeof value === "string" ? value : (JSON.stringify(value) ?? "1")));

/** The same input as a tRPC call, and on each REST route. */
function requestsFor(operation, input, harm) {
  const json = damaged(JSON.stringify(input), harm);
  const query = Object.entries(input)
    .map(([key, value]) => `${key}=${inUrl(value)}`)
    .join("&");
  const { name, procedure } = operation;
  return [
    procedure._def.type === "query"
      ? ["GET", `/trpc/${name}?input=${escaped(json)}`]
      : ["POST", `/trpc/${name}`, json],
    ...endpointsOf(operation).map(({ method, url }) => {
      const path = url.replace(/:(\w+)/g, (_, key) => inUrl(input[key]));
      return method === "GET" ? [method, `${path}?${query}`] : [method, path, json];
    }),
  ];
}

test("no generated or mangled input gets a 500, a stack or a hash from any route or procedure", {
  timeout: 300_000,
}, async () => {
  // The demo's sample rows give ids something to find. It also takes any password, so calls get further.
  const app = await startApp({ RATE_LIMIT: "off" }, { demo: !process.env.TEST_DATABASE_URL });
  const replies = [];
  let caller = await app.signUpAdmin("caller0");
  // Whatever deletes goes last, so that the rest has rows to work on.
  const inOrder = operations.toSorted(
    (a, b) => Number(/delete/i.test(a.name)) - Number(/delete/i.test(b.name)),
  );

  for (const operation of inOrder) {
    const inputs = fitting({ properties: {}, ...inputSchemaOf(operation) }, "");
    const property = fc.asyncProperty(inputs, damage, async (input, harm) => {
      for (const [method, path, body] of requestsFor(operation, input, harm)) {
        const reply = await caller.send(method, path, {
          body,
          headers: { "content-type": "application/json" },
        });
        expect(reply.status, `${method} ${path}`).toBeLessThan(500);
        expect(reply.text).not.toMatch(LEAKS);
        replies.push(reply);
        if (reply.text.includes("token_revoked"))
          caller = await app.signUpAdmin(`caller${replies.length}`);
      }
    });
    await fc.assert(property, { seed: SEED, numRuns: RUNS, endOnFailure: true });
  }
  // It shows little if nearly everything was turned away at the door.
  expect(replies.filter(({ status }) => status < 300).length / replies.length).toBeGreaterThan(0.2);
});

test("nor does any input to the routes that are no procedures", async () => {
  const app = await startApp({ TRUST_PROXY: "127.0.0.1" });
  const { token } = await app.signUp("ann");
  const header = fc.oneof(
    fc.string(),
    damage.map((harm) =>
      damaged(token, harm)
        .toString("latin1")
        .replace(/[^ -~\x80-\xff]/g, ""),
    ),
  );
  const paths = [
    "/protected?role=",
    "/api/v1/revocations?cursor=",
    "/.well-known/jwks.json?",
    "/ready?",
    "/assets/",
    "/trpc/",
    "/",
  ];

  const property = fc.asyncProperty(
    fc.constantFrom(...paths),
    awkward,
    header,
    async (path, value, text) => {
      const headers = {
        authorization: `Bearer ${text}`,
        cookie: `gatehouse_refresh=${text}`,
        "x-forwarded-for": text,
        range: text,
      };
      const reply = await app.with(headers).get(path + inUrl(value));
      expect(reply.status).toBeLessThan(500);
      expect(reply.text).not.toMatch(LEAKS);
    },
  );
  await fc.assert(property, { seed: SEED, numRuns: 300 });
});

test("a server with a 96 MB heap refuses huge and deeply nested bodies, and goes on", async () => {
  const server = await startServer({ NODE_OPTIONS: "--max-old-space-size=96" });
  const ann = (await server.signUp("ann")).with({ "content-type": "application/json" });
  const nested = `{"name":${"[".repeat(500_000)}${"]".repeat(500_000)}}`;
  const wide = JSON.stringify({ name: Array(300_000).fill({}) });
  for (const body of [nested, wide]) {
    expect(tally(await times(10, () => ann.send("PATCH", "/api/v1/users/me", { body })))).toEqual({
      400: 10,
    });
    expect(
      tally(await times(10, () => ann.send("POST", "/trpc/users.updateMe", { body }))),
    ).toEqual({ 400: 10 });
  }

  // A gigabyte, of no stated length. The server stops reading, with a 413 or by hanging up.
  let megabytesSent = 0;
  const pull = (stream) =>
    ++megabytesSent > 1000 ? stream.close() : stream.enqueue(new Uint8Array(1e6));
  const endless = ann.send("PATCH", "/api/v1/users/me", {
    body: new ReadableStream({ pull }),
    duplex: "half",
  });
  expect(
    await endless.then(
      ({ status }) => status,
      () => 413,
    ),
  ).toBe(413);
  expect(megabytesSent).toBeLessThan(100);
  expect((await ann.get("/protected")).status).toBe(200);
});
