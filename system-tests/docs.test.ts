import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { startServer } from "../server/testing/server.ts";
import { ERRORS } from "../shared/errors.ts";
import { runCurlBlocks } from "./support/pages.ts";

const read = (path) => readFileSync(path, "utf8");
const PAGES = [
  "README.md",
  "CHANGELOG.md",
  "SECURITY.md",
  ...readdirSync("examples").map((name) => `examples/${name}/README.md`),
  ...readdirSync("docs").flatMap((name) => (name.endsWith(".md") ? `docs/${name}` : [])),
];

test("the README's curl lines work as written", async () =>
  runCurlBlocks("README.md", await startServer()));

test("the walk-through works as written", async () =>
  runCurlBlocks("docs/features.md", await startServer({}, "--demo")));

test("every link leads to a file, and a link to a test quotes its name", () => {
  for (const page of PAGES) {
    for (const [, text, path] of read(page).matchAll(/\[([^\]]+)\]\((?!http|#)([^)#]+)/g)) {
      const file = join(dirname(page), path);
      expect(existsSync(file), `${page} links to ${path}`).toBe(true);
      if (/\.(test|spec)\.ts$/.test(path))
        expect(read(file).includes(text), `${path} has "${text}"`).toBe(true);
    }
  }
});

test("every setting and error code is documented", () => {
  for (const [, name] of read("server/config.ts").matchAll(/read\("(\w+)"/g)) {
    expect(
      [read("docs/settings.md").includes(`\`${name}\``), read(".env.example").includes(`${name}=`)],
      name,
    ).toEqual([true, true]);
  }
  for (const code of Object.keys(ERRORS)) expect(read("docs/api.md")).toContain(`\`${code}\``);
});

test("the ASVS table has 60 requirements, 23 of them at level 1", () => {
  const levels = [...read("docs/asvs.md").matchAll(/^\| \d\.\d\.\d+ \| (\d) /gm)].map(
    (match) => match[1],
  );
  expect([levels.length, levels.filter((level) => level === "1").length]).toEqual([60, 23]);
});
