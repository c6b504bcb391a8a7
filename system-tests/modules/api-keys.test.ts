import { expect, test } from "vitest";
import { CLI } from "../../server/testing/process.ts";
import { startServer } from "../../server/testing/server.ts";
import { blocksOf } from "../support/pages.ts";
import { sh } from "../support/shell.ts";

test("the guide's first lines work as written", async () => {
  const { url, env } = await startServer();
  const [block] = blocksOf("docs/api-keys.md", "sh");
  const script = block
    .replaceAll("npx --no gatehouse", `node ${CLI}`)
    .replace("localhost:8080", new URL(url).host);
  const printed = await sh(env.DATA_DIR, script, env);
  expect(printed.split("\n").at(-1)).toBe(/# → (.*)/.exec(block)[1]);
});
