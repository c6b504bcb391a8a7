import { expect, test } from "vitest";
import { BatchSize } from "./batch-size.ts";

test.each([
  ["a short file", 3000, 0.01, 1000],
  ["a long file", 500_000, 0.01, 10_000],
  ["a very long file", 50_000_000, 0.01, 20_000],
  ["a slow disk", 50_000_000, 0.5, 3000],
])("the batches of %s settle at their size", (_name, entries, msPerRow, rows) => {
  const size = new BatchSize(entries);
  for (let batch = 0; batch < 10; batch++) size.adjust(size.rows * msPerRow);
  expect(size.rows).toBe(rows);
});
