import { expect, test } from "vitest";
import { safeDestination } from "./paths.ts";

const ORIGIN = "https://auth.example.com";

test("sign-in returns to a page on this origin", () => {
  expect(safeDestination("/admin/users?page=2", ORIGIN)).toBe("/admin/users?page=2");
});

test.each([
  null,
  "https://evil.example/x",
  "//evil.example",
  "/\\evil.example",
  "/.//evil.example",
  "javascript:alert(1)",
  "http://[",
])("sign-in does not follow %s", (next) => expect(safeDestination(next, ORIGIN)).toBe("/"));
