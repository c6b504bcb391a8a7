import { expect, onTestFinished, test, vi } from "vitest";
import { formatNumber } from "./formats.ts";

test("a malformed tag from the browser is passed over for the next", () => {
  vi.stubGlobal("navigator", { languages: ["en-US@posix", "en-IN"] });
  onTestFinished(() => void vi.unstubAllGlobals());
  expect(formatNumber("en", 100_000)).toBe("1,00,000");
});
