import { spawn } from "node:child_process";
import { once } from "node:events";
import { lstatSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { build } from "vite";
import { expect, onTestFinished, test } from "vitest";
import { startApp } from "../server/testing/app.ts";
import { createClient } from "../server/testing/client.ts";
import { GENERATED_KEYS } from "../server/testing/settings.ts";
import * as verifySource from "../server/verify/index.ts";
import { cleanEnv, sh } from "./support/shell.ts";
import { projectWith, tarballs } from "./support/tarballs.ts";

const SLOW = { timeout: 300_000 };

function installedIn(project) {
  const modules = join(project, "node_modules");
  const files = readdirSync(modules, { recursive: true });
  const { packages } = JSON.parse(readFileSync(join(project, "package-lock.json"), "utf8"));
  const entries = Object.entries(packages).filter(([path]) => path);
  return {
    files,
    names: entries.map(([path]) => path.replace("node_modules/", "")),
    // Whole blocks, as `du` counts, which is more than the files' lengths.
    bytes: files.reduce((sum, file) => sum + lstatSync(join(modules, file)).blocks * 512, 0),
    native: [
      ...files.filter((file) => /\.(node|wasm|gyp)$/.test(file)),
      ...entries.filter(([, entry]) => entry.hasInstallScript || entry.os || entry.cpu),
    ],
  };
}

function runModule(project, source, env) {
  writeFileSync(join(project, "main.js"), source);
  return sh(project, "node main.js", env);
}

test("the verifier installs as two packages, under 3 MB, with nothing native", SLOW, async () => {
  const project = await projectWith((await tarballs()).verify);
  const { names, bytes, native, files } = installedIn(project);
  expect([names, native]).toEqual([["@gatehouse-auth/verify", "jose"], []]);
  expect(bytes).toBeLessThan(3_000_000);
  for (const file of ["README.md", "LICENSE", "dist/licenses.md"])
    expect(files).toContain(`@gatehouse-auth/verify/${file}`);

  const exported = `console.log(Object.keys(await import("@gatehouse-auth/verify")).join())`;
  expect((await runModule(project, exported)).trim()).toBe(Object.keys(verifySource).sort().join());
});

test("the client installs alone, and is under 10 KB gzipped with its hooks", SLOW, async () => {
  const project = await projectWith((await tarballs()).client);
  const { names, native, files } = installedIn(project);
  expect([names, native]).toEqual([["@gatehouse-auth/client"], []]);
  for (const file of ["README.md", "LICENSE"])
    expect(files).toContain(`@gatehouse-auth/client/${file}`);

  const input = join(project, "main.js");
  writeFileSync(
    input,
    `export * from "@gatehouse-auth/client"; export * from "@gatehouse-auth/client/react";`,
  );
  const { output } = await build({
    root: project,
    configFile: false,
    logLevel: "error",
    build: {
      write: false,
      rolldownOptions: { input, external: /^react/, preserveEntrySignatures: "strict" },
    },
  });
  const code = output.map((chunk) => chunk.code).join("");
  expect(code).toMatch(/GatehouseProvider.*createClient/s);
  expect(gzipSync(code).length).toBeLessThan(10_000);
});

const SERVICE = `
import { createServer } from "node:http";
import { claimsOf, createVerifier, expressGuard } from "@gatehouse-auth/verify";
const guard = expressGuard(await createVerifier());
const server = createServer((request, response) =>
  guard(request, response, () => response.end(claimsOf(request).sub)),
).listen(0, "127.0.0.1", () => console.log(server.address().port));`;

const CALLER = `
import { createClient } from "@gatehouse-auth/client";
const auth = createClient({ url: process.env.GATEHOUSE_URL });
await auth.signUp({ username: "ann", password: "correct horse battery" });
const reply = await auth.fetch(process.env.SERVICE_URL);
console.log(JSON.stringify([await reply.text(), await auth.getToken()]));
await auth.signOut();
auth.close();`;

test(
  "the installed client gets through the installed guard, until it signs out",
  SLOW,
  async () => {
    const { verify, client } = await tarballs();
    const project = await projectWith(verify, client);
    const GATEHOUSE_URL = (await startApp(GENERATED_KEYS)).url;
    const service = spawn(process.execPath, ["--input-type=module", "-e", SERVICE], {
      cwd: project,
      env: { ...cleanEnv, GATEHOUSE_URL },
      stdio: ["ignore", "pipe", "inherit"],
    });
    onTestFinished(() => void service.kill());
    const SERVICE_URL = `http://127.0.0.1:${Number(await once(service.stdout, "data"))}`;

    const [name, token] = JSON.parse(
      await runModule(project, CALLER, { GATEHOUSE_URL, SERVICE_URL }),
    );
    expect(name).toBe("ann");
    await expect
      .poll(async () => (await createClient(SERVICE_URL).as(token).get("/")).text, {
        timeout: 10_000,
      })
      .toContain("token_revoked");
  },
);

test.each(["gatehouse", "verify", "client"])(
  "publint and attw find no fault in the %s tarball",
  SLOW,
  async (name) => {
    const tarball = (await tarballs())[name];
    await sh(".", `npx --no -- publint run "${tarball}" --strict`);
    expect(await sh(".", `npx --no -- attw "${tarball}" --profile esm-only`)).toContain("🟢");
  },
);
