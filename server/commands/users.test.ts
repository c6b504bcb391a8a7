import { expect, test } from "vitest";
import { startApp } from "../testing/app.ts";
import { PASSWORD } from "../testing/client.ts";
import { runCli } from "../testing/process.ts";

async function appAndCommand() {
  const app = await startApp();
  return {
    app,
    users: (line, input = "") => runCli(["users", ...line.split(" ")], app.env, input),
  };
}

test("accounts are made and changed while the server runs", async () => {
  const { app, users } = await appAndCommand();
  await users(
    "create --username ann --email ann@example.com --role admin --password-stdin",
    `${PASSWORD}\r\n`,
  );
  const ann = await app.signIn("ann");
  expect(ann.user.roles).toEqual(["admin", "user"]);

  await users("set-password ANN@example.com --password-stdin", " with spaces kept ");
  await expect.poll(ann.access, { timeout: 5000 }).toBe("token_revoked");
  expect((await app.login("ann", " with spaces kept ")).status).toBe(200);

  await app.signUp("bob", { name: "Bob\u001b[2J" });
  await users("set-roles bob user Editor");
  await users("disable bob");
  const listed = JSON.parse((await users("list --json")).stdout);
  expect(listed).toEqual([
    { ...ann.user, last_sign_in_at: expect.any(String) },
    expect.objectContaining({ roles: ["editor", "user"], disabled: true }),
  ]);
  await users("enable bob");
  expect((await users("list")).stdout).toMatch(/\n2 +bob +Bob\uFFFD\[2J +editor,user +false/);
});

test("end-sessions signs out one account, or all", async () => {
  const { app, users } = await appAndCommand();
  const [ann, bob, eve] = [
    await app.signUp("ann"),
    await app.signUp("bob"),
    await app.signUp("eve"),
  ];
  await users("end-sessions ann");
  await expect.poll(ann.access, { timeout: 5000 }).toBe("token_revoked");
  expect(await bob.access()).toBe("ok");
  await users("end-sessions --all");
  for (const user of [bob, eve])
    await expect.poll(user.access, { timeout: 5000 }).toBe("token_revoked");
});

test("a failure is one line that names the cause", async () => {
  const { app, users } = await appAndCommand();
  await app.signUpAdmin();
  const failures = [
    ["create --password-stdin", PASSWORD, "--username"],
    ["create --username ann", "", "--password-stdin"],
    ["create --username ann --password-stdin", "password123", "too common"],
    ["create --username root --password-stdin", PASSWORD, "taken"],
    ["disable nobody", "", "no user nobody"],
    ["disable root", "", "last enabled admin"],
  ];
  for (const [line, input, cause] of failures) {
    const { status, stderr } = await users(line, input);
    expect([status, stderr]).toEqual([
      1,
      expect.stringMatching(new RegExp(`^error: .*${cause}.*\n$`)),
    ]);
  }
});
