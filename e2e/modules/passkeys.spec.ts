import {
  test as base,
  button,
  dialog,
  expect,
  expectAccessible,
  field,
  fill,
  heading,
  PASSWORD,
  submitSignIn,
} from "../support/fixtures.ts";
import { call, shows, test as withOtherApp } from "../support/other-origin.ts";

/** An IP address can have no passkeys, so these tests go to PUBLIC_URL itself. */
const publicUrlOf = (server) => server.url.replace("127.0.0.1", "localhost");
const test = base.extend({ baseURL: ({ server }, use) => use(publicUrlOf(server)) });

/** Chromium's virtual authenticator. While its user is present, it also answers autofill unasked. */
async function plugIn(page) {
  const devTools = await page.context().newCDPSession(page);
  await devTools.send("WebAuthn.enable");
  const { authenticatorId } = await devTools.send("WebAuthn.addVirtualAuthenticator", {
    options: {
      protocol: "ctap2",
      transport: "internal",
      hasResidentKey: true,
      hasUserVerification: true,
      isUserVerified: true,
    },
  });
  const set = (command, values) =>
    devTools.send(`WebAuthn.${command}`, { authenticatorId, ...values });
  return {
    present: (enabled) => set("setAutomaticPresenceSimulation", { enabled }),
    verified: (isUserVerified) => set("setUserVerified", { isUserVerified }),
  };
}

const nextChallenge = (page) => page.waitForResponse(/passkeys\.signInOptions/);
const signedIn = (page) => expect(button(page, "Sign out").first()).toBeVisible();

test("a passkey is added, signs in by button and by autofill, and is removed", async ({
  page,
  server,
  expectFailedRequests,
}) => {
  await server.signUp("ann");
  const device = await plugIn(page);
  await page.clock.install();
  await page.goto("/login?next=/account");
  await expect(field(page, "Username or email")).toHaveAttribute(
    "autocomplete",
    "username webauthn",
  );
  await submitSignIn(page, "ann");
  const section = page.getByRole("region", { name: "Passkeys" });
  await button(section, "Add a passkey").click();
  const adding = dialog(page, "Add a passkey");
  await fill(adding, { Name: "Laptop" });
  await button(adding, "Continue").click();
  await expect(section.getByRole("listitem")).toContainText("Laptop");
  await expectAccessible(page);

  await button(section, "Add a passkey").click();
  await button(adding, "Continue").click();
  await expect(adding.getByRole("alert")).toHaveText(/added already/);
  await button(adding, "Cancel").click();

  // Autofill waits, and outlasts its challenge.
  await device.present(false);
  await Promise.all([nextChallenge(page), button(page.getByRole("banner"), "Sign out").click()]);
  await expect(async () => {
    const renewed = page.waitForResponse(/passkeys\.signInOptions/, { timeout: 2000 });
    await Promise.all([renewed, page.clock.fastForward("05:00")]);
  }).toPass();

  // This authenticator would answer autofill too, and race the button.
  await page.evaluate(() => {
    PublicKeyCredential.isConditionalMediationAvailable = async () => false;
  });
  await device.verified(false);
  await device.present(true);
  await button(page, "Sign in with a passkey").click();
  await expect(page.getByRole("alert")).toHaveText(/prompt was closed/);
  await device.verified(true);
  await button(page, "Sign in with a passkey").click();
  await signedIn(page);

  await page.context().clearCookies();
  await page.goto("/login?next=/account");
  await button(section, "Rename Laptop").click();
  await fill(dialog(page, "Rename Laptop"), { Name: "Old laptop" });
  await button(dialog(page, "Rename Laptop"), "Save").click();
  await button(section, "Remove Old laptop").click();
  await button(dialog(page, "Remove Old laptop?"), "Remove").click();
  await expect(section).toContainText("You have no passkey yet.");

  expectFailedRequests(401);
  await button(page.getByRole("banner"), "Sign out").click();
  await expect(page.getByRole("alert")).toHaveText(/was not accepted/);
});

test("an account with no password confirms with its passkey, and cannot remove it", async ({
  page,
  expectFailedRequests,
}) => {
  await plugIn(page);
  await page.goto("/register?next=/account");
  await button(page, "Sign up with a passkey").click();
  await fill(page, { Username: "ann" });
  await button(page, "Create a passkey").click();
  await signedIn(page);

  // That forgets the sign-up's own confirmation.
  await page.reload();
  expectFailedRequests(409);
  await button(page, "Remove Passkey").click();
  const question = dialog(page, "Remove Passkey?");
  await button(question, "Remove").click();
  await button(dialog(page, "Confirm that it is you"), "Use a passkey").click();
  await expect(question.getByRole("alert")).toHaveText(/only way to sign in/);
});

test.describe("under REQUIRE_MFA", () => {
  test.use({ settings: { REQUIRE_MFA: "all" } });

  test("a passkey is enrolled, and is then the second step", async ({
    page,
    server,
    expectFailedRequests,
  }) => {
    expectFailedRequests(401, 403);
    await server.post("/api/v1/auth/register", { username: "ann", password: PASSWORD });
    const device = await plugIn(page);
    await page.goto("/login");
    await submitSignIn(page, "ann");
    await button(page, "Create a passkey").click();
    await signedIn(page);

    await device.present(false);
    await button(page, "Sign out").click();
    await submitSignIn(page, "ann");
    await expect(heading(page, "Two-step sign-in")).toBeVisible();
    await device.present(true);
    await button(page, "Use a passkey").click();
    await signedIn(page);
  });
});

withOtherApp(
  "the client package uses passkeys on an app's own page",
  async ({ app, openApp, server }) => {
    const tab = await openApp(app.otherSite, { url: publicUrlOf(server) });
    await plugIn(tab);
    expect(await call(tab, "signUpWithPasskey", { username: "ann" })).toBe("ok");
    await call(tab, "signOut");
    expect(await call(tab, "signInWithPasskey")).toBe("ok");
    await shows(tab, "ann");

    const onAnAddress = await openApp(app.sameSite);
    expect(await call(onAnAddress, "signInWithPasskey")).toBe("passkey_unavailable");
  },
);
