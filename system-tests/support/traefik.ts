import { spawn } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { scratchFolder } from "../../server/testing/storage.ts";

/** Runs real Traefik on loopback until the test ends. `routes` is for its file provider. */
export async function runTraefik(port: number, routes: string, tls: Record<string, string>) {
  const folder = scratchFolder();
  const settings = {
    // Either would send a request to Traefik's makers.
    global: { checkNewVersion: false, sendAnonymousUsage: false },
    log: { level: "FATAL" },
    entryPoints: { websecure: { address: `127.0.0.1:${port}` } },
    providers: { file: { filename: "routes.yaml", watch: false } },
  };
  const certificate = { stores: { default: { defaultCertificate: tls } } };
  writeFileSync(join(folder, "traefik.yaml"), JSON.stringify(settings));
  writeFileSync(join(folder, "routes.yaml"), `${routes}\ntls: ${JSON.stringify(certificate)}`);

  const traefik = spawn("traefik", ["--configFile=traefik.yaml"], {
    cwd: folder,
    stdio: "inherit",
    env: { PATH: process.env.PATH, HOME: folder },
  });
  await once(traefik, "spawn");
  onTestFinished(async () => void (traefik.kill("SIGKILL") && (await once(traefik, "exit"))));
}
