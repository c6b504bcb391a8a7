import fc from "fast-check";
import { expect, test } from "vitest";
import { fold } from "../../../shared/names.ts";
import { startApp } from "../../testing/app.ts";
import { scratchFolder } from "../../testing/storage.ts";
import { indexUsers, mayMatch } from "./search.ts";
import { getAccount, insertAccount, listAccounts, saveAccount } from "./store.ts";

test("a search finds the same users whether the index is behind or up to date", async () => {
  const app = await startApp({ DATA_DIR: scratchFolder() });
  const { db } = app;
  const { id: _, ...fields } = await getAccount(db, (await app.signUp("first")).id);
  const add = (username: string, name: string) => insertAccount(db, { ...fields, username, name });
  const unit = fc.constantFrom(...'aAß"*% 東😀');
  const texts = (seed: number, maxLength: number) =>
    fc.sample(fc.string({ unit, minLength: 1, maxLength }), { seed, numRuns: 60, unbiased: true });
  const accounts = [];
  for (const [n, name] of texts(1, 30).entries()) accounts.push(await add(`user${n}`, name));

  async function expectEveryMatch() {
    const rows = await db.selectFrom("users").select(["id", "search_text"]).execute();
    for (const search of [...texts(2, 4), "user1", "renamed", "newcomer"]) {
      const matches = rows.filter(({ search_text }) => search_text.includes(fold(search)));
      const { data } = await listAccounts(db, { search, sort: "id", limit: 100 });
      expect(
        data.map(({ id }) => id),
        search,
      ).toEqual(matches.map(({ id }) => id));
    }
  }
  await expectEveryMatch();
  await indexUsers(app);
  await expectEveryMatch();

  await saveAccount(db, accounts[0], { name: "Renamed" });
  await db.deleteFrom("users").where("id", "=", accounts[1].id).execute();
  await add("newcomer", "");
  await expectEveryMatch();
  await indexUsers(app);
  await expectEveryMatch();

  const candidates = db.selectFrom("users").select("username");
  expect(await candidates.where(await mayMatch(db, "RENAMED")).execute()).toEqual([
    { username: "user0" },
  ]);
  const indexed = await db.selectFrom("auth_user_trigrams").select("rowid").execute();
  expect(indexed).not.toContainEqual({ rowid: accounts[1].id });
});
