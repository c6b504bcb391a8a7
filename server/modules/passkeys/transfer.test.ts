import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { scratchFolder } from "../../testing/storage.ts";
import { startImporter } from "../../testing/transfer.ts";
import { exportUsers } from "../../transfer/export-users.ts";
import { addPasskey, signInWith } from "./testing/flows.ts";

test("a passkey goes through `users export` and `users import`, to one account only", async () => {
  const [from, to] = [await startImporter(), await startImporter()];
  const passkey = await addPasskey(await from.app.signUp("ann"));
  const path = join(scratchFolder(), "users.jsonl");
  await exportUsers(from.app.services, path);

  const line = JSON.parse(readFileSync(path, "utf8"));
  expect(await to.run([line, { ...line, username: "bob" }])).toMatchObject({
    imported: 1,
    problems: [expect.stringMatching(/^2: column passkeys/)],
  });
  expect((await signInWith(to.app, passkey)).body.user.username).toBe("ann");
});
