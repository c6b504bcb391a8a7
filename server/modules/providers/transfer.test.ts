import { join } from "node:path";
import { expect, test } from "vitest";
import { scratchFolder } from "../../testing/storage.ts";
import { startImporter } from "../../testing/transfer.ts";
import { exportUsers } from "../../transfer/export-users.ts";
import { openBrowser, someone } from "./testing/browser.ts";
import { settingsFor, startStandIn } from "./testing/stand-in.ts";

test("someone who signed in with Google at Auth0 reaches their account here, and after an export", async () => {
  const standIn = await startStandIn();
  // No provider is set up in the first, as on the day of the move.
  const [first, second] = [await startImporter(), await startImporter(settingsFor("GOOGLE"))];
  const google = { provider: "google-oauth2", user_id: "1077" };
  const ann = {
    email: "ann@example.com",
    identities: [google, { provider: "corp", user_id: "a" }],
  };
  expect(await first.run([ann, { email: "bob@example.com", identities: [google] }])).toMatchObject({
    imported: 1,
    notes: [expect.stringMatching(/^Dropped a link to corp/)],
    problems: [expect.stringMatching(/^2: column identities: Another user is linked/)],
  });
  expect(await first.run([{ ...ann, github_id: 7 }], { update: true })).toMatchObject({
    updated: 1,
  });
  expect(await first.run([ann])).toMatchObject({ unchanged: 1 });

  const path = join(scratchFolder(), "users.jsonl");
  await exportUsers(first.app.services, path);
  expect(await second.runPath(path)).toMatchObject({ imported: 1, dropped: [] });
  const browser = openBrowser(standIn.serve(second.app), standIn);
  const { body } = await browser.signIn("google", someone("1077", "another@example.org"));
  expect(body.user.email).toBe("ann@example.com");
});
