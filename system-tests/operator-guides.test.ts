import { mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { freePort } from "../server/runtime/free-port.ts";
import { PASSWORD } from "../server/testing/client.ts";
import { openMailbox } from "../server/testing/mailbox.ts";
import { CLI, runCli } from "../server/testing/process.ts";
import { scratchFolder } from "../server/testing/storage.ts";
import { useDatabaseServer } from "./support/databases.ts";
import { blocksOf, runAsShown } from "./support/pages.ts";
import { startProgram } from "./support/programs.ts";
import { writeFiles } from "./support/projects.ts";

/** Where a reader would type a password, or go on reading while a mail is written. */
function unattended(block: string) {
  const typed = block.replace(
    /^npx .* users create .*$/gm,
    `$& --password-stdin <<< '${PASSWORD}'`,
  );
  const wait = "for _ in {1..200}; do ls data/mail/*.eml &> /dev/null && break; sleep 0.1; done\n";
  return block.includes("data/mail") ? wait + typed : typed;
}

/**
 * In an empty folder with the guide's `.env`, runs each block that shows its output. `env` outranks
 * that file, and so stands in for the servers that it names.
 */
async function follow(guide: string, { startsAt = /curl /, env = {} } = {}) {
  const [page, folder, port] = [`docs/${guide}.md`, scratchFolder(), await freePort()];
  const settings = blocksOf(page, "ini").filter((block) => block.startsWith("# .env\n"));
  writeFiles(folder, { ".env": settings.join(""), "users.csv": blocksOf(page, "csv").join("") });
  mkdirSync(join(folder, "node_modules/.bin"), { recursive: true });
  symlinkSync(CLI, join(folder, "node_modules/.bin/gatehouse"));

  const blocks = blocksOf(page, "sh").filter((block) => block.includes("# → "));
  expect(blocks.length).toBeGreaterThan(0);
  const variables = { ...env, PORT: port };
  const first = blocks.find((block) => startsAt.test(block));
  for (const block of blocks) {
    if (block === first) await startProgram(folder, `exec node "${CLI}" serve`, port, variables);
    await runAsShown(folder, unattended(block).replaceAll("8080", `${port}`), variables);
  }
}

test.each([
  "signing-in",
  "passkeys",
  "mailed-codes",
  "providers",
  "accounts",
  "console",
  "importing-users",
  "operations",
  "api",
])("docs/%s.md works as written", (guide) => follow(guide));

test("docs/upgrading.md backs up a running server", () =>
  follow("upgrading", { startsAt: /db backup/ }));

test.each(["mail", "production"])("docs/%s.md works, and its test mail arrives", async (guide) => {
  const { SMTP_URL, received, close } = await openMailbox();
  onTestFinished(close);
  await follow(guide, { env: { SMTP_URL } });
  expect(received).toMatchObject([
    { to: "you@example.com", from: { name: "Example", address: "auth@example.com" } },
  ]);
});

describe("on PostgreSQL", () => {
  const server = useDatabaseServer("postgres");
  test("docs/databases.md works as written", () =>
    follow("databases", { env: { DATABASE_URL: server.url } }));
});

/** The commands that take no further subcommand, as the help lists them. */
async function commandsUnder(...words: string[]) {
  const { stdout } = await runCli([...words, "--help"], { DATA_DIR: scratchFolder() });
  const [, list] = stdout.split("\nCommands:\n");
  if (!list) return [words.join(" ")];
  const names = list.match(/(?<=^ {2})(?!help)[a-z-]+/gm);
  if (words.length > 0) return names.map((name) => [...words, name].join(" "));
  return (await Promise.all(names.map((name) => commandsUnder(name)))).flat();
}

test("docs/commands.md lists every command", async () => {
  const [page, commands] = [readFileSync("docs/commands.md", "utf8"), await commandsUnder()];
  expect(commands).toEqual(expect.arrayContaining(["serve", "users create"]));
  expect(commands.filter((name) => !new RegExp(`\`${name}[ \`]`).test(page))).toEqual([]);
});
