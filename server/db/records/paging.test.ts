import { expect, test } from "vitest";
import { startApp } from "../../testing/app.ts";
import { flavourOf } from "../drivers/flavour.ts";
import { createTable, id, integer, optional, text } from "../migrations/schema.ts";
import { readPage } from "./paging.ts";

test("pages that are read from either end join up, with ties, nulls and a search", async () => {
  const { db } = await startApp();
  const table = createTable("things", { id, place: optional(integer), search_text: text });
  await db.executeQuery(table.build(db, await flavourOf(db)));
  const things = Array.from({ length: 330 }, (_, n) => ({
    place: n % 3 ? null : n % 5,
    search_text: n % 11 ? "wanted" : "other",
  }));
  await db.insertInto("things").values(things).execute();
  const query = db.selectFrom("things").selectAll();
  const ascending = (await query.execute())
    .filter(({ search_text }) => search_text === "wanted")
    .sort((a, b) => (a.place ?? -1) - (b.place ?? -1) || a.id - b.id);

  for (const [sort, expected] of [
    ["place", ascending],
    ["-place", ascending.toReversed()],
  ]) {
    for (const offset of [0, 99, 100, 120, 140, 260, 299, 300, 5000]) {
      const request = { search: "wanted", sort, offset, limit: 40 };
      expect(await readPage(db, query, request, { nullable: ["place"] })).toEqual({
        data: expected.slice(offset, offset + 40),
        total: 300,
        limit: 40,
        offset,
      });
    }
  }

  const ordered = await readPage(db, query.orderBy("id"), { offset: 328 });
  expect(ordered.data.map((thing) => thing.id)).toEqual([329, 330]);
});
