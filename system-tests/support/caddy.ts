import { spawn } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished } from "vitest";
import { freePort } from "../../server/runtime/free-port.ts";
import { createClient } from "../../server/testing/client.ts";
import { scratchFolder } from "../../server/testing/storage.ts";

/** Runs real Caddy on loopback, with a site written for example.com and the addresses that it names changed. */
export async function startCaddy(site: string, upstreams: Record<string, string>) {
  const url = `http://127.0.0.1:${await freePort()}`;
  let config = site.replace("example.com {", `${url} {\nbind 127.0.0.1`);
  for (const [shipped, upstream] of Object.entries(upstreams))
    config = config.replaceAll(shipped, new URL(upstream).host);
  await runCaddy("auto_https off", config);

  const client = createClient(url);
  await expect
    .poll(async () => (await client.get("/health")).status, { timeout: 30_000 })
    .toBe(200);
  return { ...client, url };
}

/** Runs real Caddy until the test ends. `more` are global options. */
export async function runCaddy(more: string, config: string) {
  const folder = scratchFolder();
  const options = `{\nadmin off\n${more}\nlog {\nlevel ERROR\n}\n}`;
  writeFileSync(join(folder, "Caddyfile"), `${options}\n${config}`);

  const caddy = spawn("caddy", ["run"], {
    cwd: folder,
    stdio: "inherit",
    env: { PATH: process.env.PATH, HOME: folder },
  });
  await once(caddy, "spawn");
  onTestFinished(async () => void (caddy.kill("SIGKILL") && (await once(caddy, "exit"))));
}
