import { spawn } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { decodeProtectedHeader } from "jose";
import { expect, onTestFinished, test } from "vitest";
import { freePort } from "../server/runtime/free-port.ts";
import { startApp } from "../server/testing/app.ts";
import { createClient } from "../server/testing/client.ts";
import { runCli } from "../server/testing/process.ts";
import { GENERATED_KEYS } from "../server/testing/settings.ts";

async function startExample(name) {
  const gatehouse = await startApp({ ...GENERATED_KEYS, RATE_LIMIT: "off" });
  const env = { GATEHOUSE_URL: gatehouse.url, PORT: String(await freePort()) };
  const child = spawn(process.execPath, ["--import", "tsx", `docs/examples/${name}.ts`], {
    env,
    stdio: "inherit",
  });
  onTestFinished(() => void child.kill());
  const service = createClient(`http://127.0.0.1:${env.PORT}`);
  await expect
    .poll(async () => (await service.get("/hello")).status, { timeout: 30_000 })
    .toBe(401);
  return { gatehouse, service };
}

test("the docs show each example as it is", () => {
  const page = readFileSync("docs/guarding-services.md", "utf8");
  for (const name of readdirSync("docs/examples"))
    expect(page).toContain(readFileSync(`docs/examples/${name}`, "utf8"));
});

test.each(["express", "fastify", "hono", "trpc"])(
  "the %s example answers as Gatehouse does, and follows a logout",
  async (name) => {
    const { gatehouse, service } = await startExample(name);
    const [ann, root] = [await gatehouse.signUp("ann"), await gatehouse.signUpAdmin()];
    const outcome = ({ status, body, headers }) => [
      status,
      body.code ?? body.error.data.reason,
      headers.get("www-authenticate"),
    ];

    expect((await service.as(ann.token).get("/hello")).text).toContain('{"hello":"ann"}');
    expect((await service.as(root.token).get("/report")).status).toBe(200);
    for (const token of ["", "a.b.c", ann.token]) {
      const own = await gatehouse.as(token).get("/protected?role=admin");
      expect(outcome(await service.as(token).get("/report"))).toEqual(outcome(own));
    }

    await ann.post("/api/v1/auth/logout");
    await expect
      .poll(async () => (await service.as(ann.token).get("/hello")).text, {
        timeout: 1000,
        interval: 20,
      })
      .toContain("token_revoked");
  },
);

test("a service fails no request across two rotations", async () => {
  const { gatehouse, service } = await startExample("fastify");
  const first = await gatehouse.signUp("ann");
  const rotate = () => runCli(["keys", "rotate", "--now"], gatehouse.env);
  const rotations = rotate().then(rotate);

  const kids = new Set();
  const deadline = Date.now() + 30_000;
  for (let grant = first; kids.size < 3 && Date.now() < deadline; ) {
    grant = (await gatehouse.refresh(grant.refresh_token)).body;
    kids.add(decodeProtectedHeader(grant.token).kid);
    for (const { token } of [first, grant])
      expect((await service.as(token).get("/hello")).status).toBe(200);
  }
  expect([kids.size, (await rotations).status]).toEqual([3, 0]);
});
