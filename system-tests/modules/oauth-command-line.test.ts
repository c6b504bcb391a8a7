import { execFile } from "node:child_process";
import { once } from "node:events";
import { promisify } from "node:util";
import { expect, onTestFinished, test } from "vitest";
import { scratchFolder } from "../../server/testing/storage.ts";
import { lend, writeFiles } from "../support/projects.ts";
import { sh } from "../support/shell.ts";
import { signedInPerson } from "./oauth/person.ts";
import { addClient, recipe, startProvider } from "./oauth/provider.ts";

const GUIDE = "docs/command-line-sign-in.md";

test("the guide's tool signs someone in, and its curl line gets a job's token", async () => {
  const [gatehouse, cwd] = [await startProvider(), scratchFolder()];
  const changes = { "http://localhost:8080": gatehouse.url };
  await addClient(gatehouse, GUIDE, "orders-cli");
  lend(cwd, "openid-client");
  writeFiles(cwd, { "sign-in.mjs": recipe(GUIDE, "js", "sign-in.mjs", changes) });
  const tool = promisify(execFile)(process.execPath, ["sign-in.mjs"], { cwd });
  onTestFinished(() => void tool.child.kill());

  const [prompt] = await Promise.race([once(tool.child.stdout, "data"), tool]);
  const user_code = new URL(/http\S+/.exec(prompt)[0]).searchParams.get("user_code");
  const ann = await signedInPerson(gatehouse, "ann");
  await ann.call("oauth.device.decide", { user_code, allow: true });

  const SECRET = await addClient(gatehouse, GUIDE, "nightly");
  expect(await sh(cwd, recipe(GUIDE, "sh", "curl ", changes), { SECRET })).toContain(
    '"access_token"',
  );
  expect((await tool).stdout).toContain("Signed in as ann");
});
