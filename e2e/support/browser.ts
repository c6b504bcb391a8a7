import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { delimiter, join } from "node:path";
import { chromium, type LaunchOptions } from "@playwright/test";

const NAMES = ["chromium", "google-chrome", "google-chrome-stable", "chromium-browser"];

/** CHROMIUM_PATH, else a browser on the PATH, else Playwright's own, else one from a package. */
export async function findBrowser(): Promise<LaunchOptions> {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const onPath = NAMES.flatMap((name) => folders.map((folder) => join(folder, name)));
  const executablePath =
    process.env.CHROMIUM_PATH || [...onPath, chromium.executablePath()].find(existsSync);
  if (executablePath) return { executablePath };
  if (process.platform === "linux" && process.arch === "x64") return packagedBrowser();

  const playwright = createRequire(import.meta.url).resolve("@playwright/test/cli");
  execFileSync(process.execPath, [playwright, "install", "chromium"], { stdio: "inherit" });
  return {};
}

async function packagedBrowser(): Promise<LaunchOptions> {
  // The package unpacks the libraries that a bare system lacks only when it believes it is on Lambda.
  process.env.AWS_LAMBDA_JS_RUNTIME = "nodejs20.x";
  const { default: packaged } = await import("@sparticuz/chromium");
  const executablePath = await packaged.executablePath();
  delete process.env.AWS_LAMBDA_JS_RUNTIME;
  return { executablePath };
}
