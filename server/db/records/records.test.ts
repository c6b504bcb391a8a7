import { expect, test } from "vitest";
import { startApp } from "../../testing/app.ts";
import { searchText } from "./paging.ts";
import { recordsOf } from "./records.ts";

test("an owner that is undefined is an error, and never matches every row", async () => {
  const app = await startApp();
  const { id } = await app.signUp("ann");
  const sessions = recordsOf("sessions", { noun: "session", text: [] });
  expect(await sessions.get(app.db, { user_id: id })).toMatchObject({ user_id: id });
  await expect(sessions.delete(app.db, { user_id: undefined })).rejects.toThrow(/undefined/);
});

test("the text that is searched cannot be made to grow out of proportion", () => {
  expect(searchText("ﷺ".repeat(10_000)).length).toBeLessThan(25_000);
  expect(searchText("ß".repeat(10_000))).toBe("ss".repeat(10_000));
});
