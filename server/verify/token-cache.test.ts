import { expect, test } from "vitest";
import { KeySet } from "./key-set.ts";
import { TokenCache } from "./token-cache.ts";

const keys = new KeySet();
const until = (exp: number) => ({ claims: { exp, roles: [] }, keys, keyId: "key" });
const tokenOf = (name: string | number, length = 800) => String(name).padEnd(length, ".");

test("it holds the tokens of 100,000 users at once", () => {
  const cache = new TokenCache(() => 0);
  for (let user = 0; user < 100_000; user++) cache.add(tokenOf(user), until(1));
  expect(cache.get(tokenOf(0))).toBeDefined();
});

test("when it is full, the token that was used longest ago goes, however small they are", () => {
  for (const length of [1, 800]) {
    const cache = new TokenCache(() => 0, 2000);
    const [a, b, c] = ["a", "b", "c"].map((name) => tokenOf(name, length));
    cache.add(a, until(1));
    cache.add(b, until(1));
    cache.get(a);
    cache.add(c, until(1));
    expect([a, b, c].filter((token) => cache.get(token))).toEqual([a, c]);
  }
});

test("expired tokens go before it is full", () => {
  let now = 0;
  const cache = new TokenCache(() => now);
  for (const [token, exp] of Object.entries({ a: 1, b: 1, c: 2 })) cache.add(token, until(exp));
  now = 1000;
  for (const token of ["d", "e"]) cache.add(token, until(2));
  expect([..."abcde"].filter((token) => cache.get(token))).toEqual([..."cde"]);
});
