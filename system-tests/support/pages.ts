import { readFileSync } from "node:fs";
import { expect } from "vitest";
import { sh } from "./shell.ts";

/** The code blocks of a Markdown page that are in one of these languages. */
export function blocksOf(page: string, ...languages: string[]) {
  return [...readFileSync(page, "utf8").matchAll(/^```(\w*)\n(.*?)^```/gms)]
    .filter(([, language]) => languages.includes(language))
    .map(([, , code]) => code);
}

/** The files that a guide shows. A block begins with its file's name, and may continue an earlier one. */
export function filesOf(page: string) {
  const files: Record<string, string> = {};
  for (const code of blocksOf(page, "js", "ts", "ini")) {
    const [, name] = /^(?:\/\/|#) ([\w./-]+)(?:, continued)?\n/.exec(code) ?? [];
    if (!name) throw new Error(`A block of ${page} names no file, so nothing runs it:\n${code}`);
    files[name] = (files[name] ?? "") + code;
  }
  return files;
}

/** Runs a script in one shell. A line `# → TEXT` says what the command above it prints. */
export async function runAsShown(cwd: string, script: string, env = {}) {
  const expected = [...script.matchAll(/^# → (.*)$/gm)].map((match) => match[1]);
  const printed = (await sh(cwd, script.replace(/^# → .*$/gm, "echo @@@"), env))
    .split("@@@")
    .slice(0, -1);
  expect(expected.length).toBeGreaterThan(0);
  expect(printed).toEqual(expected.map((text) => expect.stringContaining(text)));
}

/** Runs a page's curl blocks against a server, in `folder`, with the replacements in `changes`. */
export function runCurlBlocks(
  page: string,
  { url }: { url: string },
  { folder = ".", changes = {} } = {},
) {
  const blocks = blocksOf(page, "sh").filter((block) => block.includes("curl "));
  const script = Object.entries(changes)
    .reduce((text, [old, now]) => text.replaceAll(old, now), blocks.join(""))
    .replaceAll(/localhost:(8080|3000)\b/g, url.replace("http://", ""));
  return runAsShown(folder, script);
}
