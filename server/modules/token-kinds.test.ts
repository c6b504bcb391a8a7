import { expect, test } from "vitest";
import { startWorld } from "../testing/world.ts";

test("every kind of token is offered at every place that takes one, and only the right kind passes", async () => {
  const world = await startWorld();
  const tables = [];
  for (const { kit, own } of world.parts) tables.push((await kit.tokens?.(world, own)) ?? {});
  const makers = Object.assign({}, ...tables.map(({ make }) => make));
  const places = Object.entries(Object.assign({}, ...tables.map(({ places }) => places))).map(
    ([name, { takes, offer }]) => {
      const also = tables.flatMap(({ alsoTakenAt }) => alsoTakenAt?.[name] ?? []);
      // A kind may be a module's that has been removed.
      return { name, offer, takes: [...takes, ...also].filter((kind) => kind in makers) };
    },
  );

  const tokens = {};
  for (const [kind, make] of Object.entries(makers)) tokens[kind] = await make();
  const wronglyTaken = [];
  for (const { name, takes, offer } of places) {
    for (const [kind, token] of Object.entries(tokens)) {
      expect(token, kind).toEqual(expect.any(String));
      if (!takes.includes(kind) && (await offer(token))) wronglyTaken.push(`${kind} at ${name}`);
    }
  }
  expect(wronglyTaken).toEqual([]);

  // The very token that all those refused goes first, which shows that it was live, and is unharmed.
  const wronglyRefused = [];
  for (const [kind, refused] of Object.entries(tokens)) {
    for (const [index, { name, offer }] of places
      .filter(({ takes }) => takes.includes(kind))
      .entries())
      if (!(await offer(index === 0 ? refused : await makers[kind]())))
        wronglyRefused.push(`${kind} at ${name}`);
  }
  expect(wronglyRefused).toEqual([]);
}, 240_000);
