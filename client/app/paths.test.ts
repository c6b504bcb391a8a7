import { expect, test } from "vitest";
import { leadingTo, safeDestination, wayBack } from "./paths.ts";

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
  `blob:${ORIGIN}/x`,
])("sign-in does not follow %s", (next) => expect(safeDestination(next, ORIGIN)).toBeUndefined());

const wayBackFrom = (rest) => wayBack(new URL(`/login${rest}`, ORIGIN), ORIGIN, ["/blog"]);

test.each([
  ["", "/", false],
  ["#stray", "/", false],
  ["?return=%2Faccount", "/account", true],
  ["?lang=en&return=%2Fapp%3Fa%3D1%26b%3D2&x=y", "/app?a=1&b=2", true],
  ["?return=%2Fapp&x=y", "/app", true],
  ["?return=/app/a%20b?q=1%262+3&next=/x", "/app/a%20b?q=1%262+3&next=/x", true],
  [`?return=${ORIGIN}/app?a=1&b=2`, "/app?a=1&b=2", true],
  [`?return=${encodeURIComponent(`${ORIGIN}/app`)}`, "/app", true],
  ["?return=/app/board?a=1#/cards/43", "/app/board?a=1#/cards/43", true],
  ["?return=%2Fapp%23own#carried", "/app#own", true],
  ["?next=%2Faccount%23devices", "/account#devices", false],
  ["?return=%2Fapp#error=mfa_required&mfa_token=secret", "/app", true],
  ["?next=/blog/posts/first", "/blog/posts/first", false],
  ["?next=/app/board#/cards/43", "/app/board#/cards/43", true],
])("/login%s leads to %s", (rest, to, isOutside) =>
  expect(wayBackFrom(rest)).toEqual({ to, isOutside }),
);

test("a module's page is reached without a reload, and a route beside it is not", () => {
  const isOutside = (next) =>
    wayBack(new URL(`/login?next=${next}`, ORIGIN), ORIGIN, [], [], ["/teams/:id"]).isOutside;
  expect(["/teams/7", "/teams/7/export"].map(isOutside)).toEqual([false, true]);
});

test("no spelling of another site is followed", () => {
  const sites = ["//evil.example", "/\\evil.example", "/\t/evil.example", "https://evil.example"];
  for (const site of [...sites, `${ORIGIN}@evil.example`, "/.//evil.example", "javascript:a()"]) {
    const once = encodeURIComponent(site);
    for (const value of [site, once, encodeURIComponent(once), `/#${site}`]) {
      for (const name of ["return", "next"]) {
        const { to } = wayBackFrom(`?${name}=${value}`);
        expect([value, new URL(to, ORIGIN).origin]).toEqual([value, ORIGIN]);
      }
    }
  }
});

const APP = "https://app.example.com";

test.each([
  [`return=${encodeURIComponent(`${APP}/a?b=1#c`)}`, `${APP}/a?b=1#c`],
  [`return=${APP}`, `${APP}/`],
  ["return=https://user:secret@app.example.com/a", `${APP}/a`],
  [`next=${APP}/a`, "/"],
  [`return=${APP}.evil.example/`, "/"],
  [`return=${APP}@evil.example/`, "/"],
  [`return=${APP}:8443/`, "/"],
  ["return=http://app.example.com/", "/"],
  [`return=blob:${APP}/a`, "/"],
])("with another origin listed, /login?%s leads to %s", (query, to) =>
  expect(wayBack(new URL(`/login?${query}`, ORIGIN), ORIGIN, [], [APP]).to).toBe(to),
);

test.each(["/app?a=1&b=%26#/cards/43", `${APP}/a%20b?return=/x#c`])(
  "the way back to %s survives a detour",
  (to) => {
    const way = { to, isOutside: true };
    const detour = new URL(leadingTo("/forgot-password", way), ORIGIN);
    expect(wayBack(detour, ORIGIN, [], [APP])).toEqual(way);
  },
);
