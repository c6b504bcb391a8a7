import { decodeJwt } from "jose";
import { expect, test } from "vitest";
import { DAY } from "../../runtime/clock.ts";
import { startApp } from "../../testing/app.ts";

test("the devices listed are one account's live ones, the caller's first", async () => {
  const app = await startApp();
  await app.signUp("ann");
  app.clock.advance(7 * DAY);
  const [laptop, phone, root] = [
    await app.signIn("ann"),
    await app.signIn("ann"),
    await app.signUpAdmin(),
  ];
  const [first, second] = [laptop, phone].map(({ token }) => decodeJwt(token).sid);

  expect((await laptop.get("/api/v1/sessions")).body.data).toMatchObject([
    { id: first, current: true },
    { id: second, current: false },
  ]);
  expect((await root.get(`/api/v1/users/${laptop.id}/sessions`)).body.total).toBe(2);
  expect((await root.get("/api/v1/users/999/sessions")).status).toBe(404);
});
