import { expect, test, vi } from "vitest";
import { startApp } from "../../testing/app.ts";
import { openBrowser, someone } from "./testing/browser.ts";
import { settingsFor, startStandIn } from "./testing/stand-in.ts";

test("an identity that is unlinked while it signs in gets no session", async () => {
  const standIn = await startStandIn();
  const app = standIn.serve(await startApp(settingsFor("GOOGLE")));
  const signIn = () => openBrowser(app, standIn).signIn("google", someone("1"));
  expect((await signIn()).code).toBeUndefined();
  await app.stopBackgroundWork();
  // The removal commits after the identity was found, and before the account is locked.
  vi.spyOn(app.db, "transaction").mockImplementationOnce(() => ({
    async execute(work) {
      await app.db.deleteFrom("auth_identities").execute();
      return app.db.transaction().execute(work);
    },
  }));
  expect((await signIn()).code).toBe("invalid_credentials");
});
