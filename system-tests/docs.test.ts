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

const proseOf = (page) => read(page).replace(/^ *```.*?^ *```/gms, "");

/** As GitHub makes them from the headings. */
function anchorsOf(page) {
  const anchors = [];
  for (const [, heading] of proseOf(page).matchAll(/^#+ (.*)$/gm)) {
    const text = heading.replace(/\]\([^)]*\)/g, "").toLowerCase();
    const slug = text.replace(/[^\p{L}\p{N}_ -]/gu, "").replaceAll(" ", "-");
    let anchor = slug;
    for (let repeat = 1; anchors.includes(anchor); repeat++) anchor = `${slug}-${repeat}`;
    anchors.push(anchor);
  }
  return anchors;
}

test("every link leads to a file and a heading, and a link to a test quotes its name", () => {
  const broken = [];
  for (const page of PAGES) {
    for (const [, text, target] of proseOf(page).matchAll(/\[([^\]]+)\]\((?!http)([^)]+)\)/g)) {
      const [path, anchor] = target.split("#");
      const file = path ? join(dirname(page), path) : page;
      if (!existsSync(file)) broken.push(`${page}: there is no ${file}`);
      else if (anchor && !anchorsOf(file).includes(anchor))
        broken.push(`${page}: ${file} has no heading #${anchor}`);
      else if (/\.(test|spec)\.ts$/.test(path) && !read(file).includes(text))
        broken.push(`${page}: ${file} has no "${text}"`);
    }
  }
  expect(broken).toEqual([]);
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

test("the ASVS table has 89 requirements, 28 of them at level 1", () => {
  const levels = [...read("docs/asvs.md").matchAll(/^\| \d+\.\d\.\d+ \| (\d) /gm)].map(
    (match) => match[1],
  );
  expect([levels.length, levels.filter((level) => level === "1").length]).toEqual([89, 28]);
});
