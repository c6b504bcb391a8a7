import { execFile } from "node:child_process";
import { cpSync, existsSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";

/** A new user's environment: none of the test runner's or npm's own variables. */
export const cleanEnv = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^(npm_(?!config_nodedir)|VITE|NODE_ENV$|MODE$|TEST|INIT_CWD)/.test(name),
  ),
);

export async function sh(cwd: string, command: string, env = {}) {
  try {
    return (
      await promisify(execFile)("bash", ["-ec", command], {
        cwd,
        env: { ...cleanEnv, ...env },
        maxBuffer: 1e8,
      })
    ).stdout;
  } catch (error) {
    throw new Error(`${command}\n${error.stdout.slice(-6000)}\n${error.stderr.slice(-3000)}`);
  }
}

/** Copies the files that a commit made now would hold, and commits them there. */
export async function copyCheckout(to: string) {
  const files = (await sh(".", "git ls-files -z --cached --others --exclude-standard")).split("\0");
  for (const file of files.filter(existsSync)) cpSync(file, join(to, file));
  await sh(
    to,
    "git init -q && git add -A && git -c user.name=test -c user.email=test@example.com commit -qm copy",
  );
}
