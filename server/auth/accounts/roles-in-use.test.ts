import { expect, test } from "vitest";
import { startApp } from "../../testing/app.ts";
import { newAccountFields } from "./create.ts";
import { toRow } from "./store.ts";

test("lists each role that someone holds, and says when there are too many", async () => {
  const app = await startApp();
  const [root, ann] = [await app.signUpAdmin(), await app.signUp("ann")];
  const read = async () => (await root.get("/api/v1/admin/roles")).body;
  const most = Array.from({ length: 20 }, (_, n) => `${10 + n}`.padEnd(32, "x"));

  await root.patch(`/api/v1/users/${ann.id}`, { roles: most });
  expect(await read()).toEqual({ roles: [...most, "admin", "user"], complete: true });
  await root.patch(`/api/v1/users/${ann.id}`, { roles: [] });
  expect(await read()).toEqual({ roles: ["admin", "user"], complete: true });

  const customers = Array.from({ length: 1000 }, (_, n) =>
    toRow(newAccountFields(app.services, { roles: [`customer:${n}`] })),
  );
  await app.db.insertInto("users").values(customers).execute();
  expect((await read()).complete).toBe(false);
});
