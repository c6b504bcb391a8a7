import { expect, test } from "vitest";
import { startApp } from "../../testing/app.ts";
import { PASSWORD } from "../../testing/client.ts";

test("asking for a username again does not show whether its registration made an account", async () => {
  const app = await startApp({ REQUIRE_VERIFIED_EMAIL: "true" });
  for (const username of ["made", "turned-away"]) {
    const account = { username, email: "ann@example.com" };
    await app.post("/api/v1/auth/register", { ...account, password: PASSWORD });
    const reply = await app.post("/api/v1/auth/passkey/register/options", account);
    expect(reply.code, username).toBe("conflict");
  }
});
