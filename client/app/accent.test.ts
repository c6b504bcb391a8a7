import { luminance } from "@mantine/core";
import fc from "fast-check";
import { expect, test } from "vitest";
import { accentOf, SURFACES } from "./accent.ts";

/** By Mantine's arithmetic, so that ours does not judge itself. */
function ratio(a, b) {
  const [low, high] = [luminance(a), luminance(b)].sort((x, y) => x - y);
  return (high + 0.05) / (low + 0.05);
}

const anyColor = fc
  .integer({ min: 0, max: 0xffffff })
  .map((number) => `#${number.toString(16).padStart(6, "0")}`);

const HARD = ["#ffffff", "#000000", "#ffff00", "#777777", "#808080", "#0000ff", "#242424"];

test.each(["light", "dark"])("any colour can be read in %s", (scheme) => {
  const { card, page, field } = SURFACES[scheme];
  fc.assert(
    fc.property(anyColor, (color) => {
      const accent = accentOf(color, scheme);
      const texts = [
        [accent.buttonText, accent.button],
        [accent.buttonText, accent.buttonHover],
        ["#ffffff", accent.control],
        ...[card, page, field, accent.tint, accent.tintHover].map((on) => [accent.text, on]),
      ];
      expect(texts.filter(([text, on]) => ratio(text, on) < 4.5)).toEqual([]);
      expect([card, page].filter((on) => ratio(accent.control, on) < 3)).toEqual([]);
      expect(ratio(accent.buttonEdge, card)).toBeGreaterThanOrEqual(1.5);
      expect(accent.button).toBe(color);
    }),
    { seed: 20_300_101, numRuns: 1000, examples: HARD.map((color) => [color]) },
  );
});

test("a colour that can be read already is left as it is", () => {
  expect(accentOf("#0b5d3b", "light")).toMatchObject({ text: "#0b5d3b", control: "#0b5d3b" });
});
