import { spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished } from "vitest";
import { freePort } from "../../server/runtime/free-port.ts";
import { createClient } from "../../server/testing/client.ts";
import { scratchFolder } from "../../server/testing/storage.ts";

/** Runs real nginx on a shipped file, changed only in the addresses that it names, and by `edit`. */
export async function startNginx(
  file: string,
  upstreams: Record<string, string>,
  edit = (site: string) => site,
) {
  const host = `127.0.0.1:${await freePort()}`;
  let site = edit(readFileSync(file, "utf8")).replace("listen 80;", `listen ${host};`);
  for (const [shipped, url] of Object.entries(upstreams))
    site = site.replace(shipped, new URL(url).host);
  await runNginx(site);

  const client = createClient(`http://${host}`);
  await expect
    .poll(async () => (await client.get("/health")).status, { timeout: 10_000 })
    .toBe(200);
  return { ...client, url: `http://${host}` };
}

/** Runs real nginx until the test ends, with `site` in its `http` block. */
export async function runNginx(site: string) {
  const folder = scratchFolder();
  // Its workers drop root.
  chmodSync(folder, 0o755);
  const temporary = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map(
    (name) => `${name}_temp_path ${name};`,
  );
  const config = `daemon off; pid pid; events {} http { access_log off; ${temporary.join(" ")}\n${site} }`;
  writeFileSync(join(folder, "nginx.conf"), config);
  const nginx = spawn("nginx", ["-p", folder, "-c", "nginx.conf", "-e", "error.log"], {
    stdio: "inherit",
    env: { PATH: `${process.env.PATH}:/usr/sbin` },
  });
  await once(nginx, "spawn");
  onTestFinished(async () => void (nginx.kill() && (await once(nginx, "exit"))));
}
