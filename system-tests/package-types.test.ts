import { cpSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "vitest";
import { expectToCompile, lend } from "./support/projects.ts";
import { projectWith, tarballs } from "./support/tarballs.ts";

const SLOW = { timeout: 300_000 };

// Each `@ts-expect-error` is a deliberate mistake. Were a type `any`, it would fail as unused.
const VERIFY = `
import { claimsOf, createVerifier, GatehouseError, requestGuard } from "VERIFY";
const verifier = await createVerifier({ url: "http://localhost:8080" });
const claims = await requestGuard(verifier, "admin")(new Request("http://localhost"));
if (!(claims instanceof Response)) claims.roles satisfies readonly string[];
// @ts-expect-error
claims.roles;
// @ts-expect-error
createVerifier({ audiance: "api" });
// @ts-expect-error
claimsOf({ headers: {} }).sub satisfies number;
// @ts-expect-error
new GatehouseError("no_such_code");`;

const CLIENT = `
import { createClient } from "CLIENT";
const user = await createClient({ url: "/auth" }).signIn({ username: "ann", password: "" });
user.id satisfies number;
// @ts-expect-error
user.id satisfies string;`;

const REACT = `
import { GatehouseProvider, useAuth } from "REACT";
export const good = <GatehouseProvider url="/auth">{useAuth().user?.username}</GatehouseProvider>;
// @ts-expect-error
export const bad = <GatehouseProvider url={1} />;
// @ts-expect-error
useAuth().user.username;`;

const TRPC = `
import { initTRPC } from "@trpc/server";
import { createVerifier, trpcGuard } from "VERIFY";
const guard = trpcGuard(await createVerifier());
initTRPC.context<{ headers: Headers }>().create().procedure.use(guard).query(({ ctx }) => {
  ctx.claims.exp satisfies number;
  // @ts-expect-error
  ctx.claims.exp satisfies string;
});`;

const LIGHT = {
  VERIFY: "@gatehouse-auth/verify",
  CLIENT: "@gatehouse-auth/client",
  REACT: "@gatehouse-auth/client/react",
};
const WHOLE = { VERIFY: "gatehouse/verify", CLIENT: "gatehouse/client", REACT: "gatehouse/react" };

async function compile(project, sources, names, options = {}) {
  for (const [index, source] of sources.entries()) {
    const text = source.replace(/VERIFY|CLIENT|REACT/g, (name) => names[name]);
    writeFileSync(join(project, `use-${index}.tsx`), text);
  }
  await expectToCompile(project, options);
}

test("the light packages' types need no framework, under bundler and nodenext", SLOW, async () => {
  const { verify, client } = await tarballs();
  const project = await projectWith(verify, client);
  for (const skipLibCheck of [true, false])
    await compile(project, [VERIFY, CLIENT], LIGHT, { skipLibCheck });
});

test("they fit React, and each framework of the docs' examples", SLOW, async () => {
  const { verify, client } = await tarballs();
  const project = await projectWith(verify, client);
  lend(project, "@types/node", "@types/react", "@types/express", "@trpc/server");
  lend(project, "fastify", "hono", "@hono/node-server");
  for (const name of readdirSync("docs/examples"))
    cpSync(join("docs/examples", name), join(project, name));
  await compile(project, [REACT, TRPC], LIGHT, { types: ["node"] });
});

test("gatehouse exports the same types", SLOW, async () => {
  const project = await projectWith("--ignore-scripts", (await tarballs()).gatehouse);
  lend(project, "@types/react");
  await compile(project, [VERIFY, CLIENT, REACT, TRPC], WHOLE);
});
