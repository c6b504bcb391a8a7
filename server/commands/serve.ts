import type { Command } from "commander";
import { createSetupLink } from "../auth/accounts/first-admin.ts";
import { hasAccounts } from "../auth/accounts/store.ts";
import type { Services } from "../auth/call.ts";
import { allModules } from "../composition.ts";
import { loadConfig } from "../config.ts";
import { holdFreePort } from "../runtime/free-port.ts";
import { createLogger } from "../runtime/logger.ts";
import { keepSpeedSteady } from "../runtime/steady-speed.ts";
import { readSources } from "../settings/env-file.ts";
import { override, withoutBlanks } from "../settings/environment.ts";
import { SettingsReader } from "../settings/reader.ts";
import * as parse from "../settings/values.ts";
import { type ConfigOption, configOption, loadExtensions } from "./config-file.ts";

/** Longer than the `keepalive_timeout` in deploy/nginx/cluster.conf. */
const IDLE_GRACE_MS = 1000;

interface Options extends ConfigOption {
  demo?: boolean;
  host?: string;
  port?: string;
}

export function serveCommand(program: Command): void {
  program
    .command("serve")
    .description("serve the API and the UI until SIGINT or SIGTERM")
    .option("--demo", "accept any username and password, on throwaway data, on loopback only")
    .option("--host <host>", "the address to listen on, in place of HOST")
    .option("--port <port>", "the port, in place of PORT; 0 picks a free one")
    .addOption(configOption())
    .action(serve);
}

async function serve({ demo, host, port, ...file }: Options): Promise<void> {
  const { env: given, envFile } = readSources();
  const env = override(given, withoutBlanks({ HOST: host, PORT: port }));
  // Picked now, because the port is part of the default PUBLIC_URL and so of every token.
  const wantsAnyPort = new SettingsReader(env).read("PORT", parse.port) === 0;
  const held = wantsAnyPort ? await holdFreePort() : undefined;
  const picked = held ? { PORT: String(held.port) } : {};
  const extensions = await loadExtensions(file);
  const config = loadConfig(override(env, picked), {
    demo,
    envFile,
    modules: allModules(extensions),
  });
  const log = await createLogger(config.logLevel);

  // Loaded here, so that the other commands do not wait for the web framework.
  const { createApp } = await import("../app.ts");
  const app = await createApp(config, {
    log,
    extensions,
    idleGraceMs: IDLE_GRACE_MS,
    beforeListening: held?.release,
  });
  keepSpeedSteady();
  const signal = new Promise((stop) => process.on("SIGINT", stop).on("SIGTERM", stop));
  try {
    const welcome = await welcomeText(app.services);
    log.info({ url: app.url }, `Listening on ${app.url}`);
    if (demo) log.warn("Demo mode: any password signs in, on loopback only, and nothing is kept");
    // Past the logger, which must never hold a token.
    if (welcome) console.error(`\n${welcome}\n`);
    log.info({ signal: await signal }, "Stopping");
  } finally {
    await app.close();
  }
}

async function welcomeText(services: Services): Promise<string> {
  const { demo, publicUrl, registration } = services.config;
  if (demo) return `Open ${publicUrl} and sign in with any name and password. "admin" is an admin.`;

  const lines: string[] = [];
  if (!(await hasAccounts(services.db))) {
    const signUp = registration === "open" ? `sign up at ${publicUrl}/register, or ` : "";
    lines.push(
      `There are no accounts yet. To make one, ${signUp}run \`npx --no gatehouse users create\`.`,
      "To try things out with any username and password, run `npm run demo` (`gatehouse serve --demo`).",
    );
  }
  const link = await createSetupLink(services);
  if (link)
    lines.push("This link creates the first admin. It works once, for 30 minutes:", `  ${link}`);
  return lines.join("\n");
}
