import currencies from "currency-codes";
import type { NewVariant } from "../../../shared/features/catalog.ts";
import { fieldError } from "../../index.ts";
import type { PricesTable } from "./tables.ts";

const REQUIRED_SPECS = new Map([
  ["phone", ["storage", "color"]],
  ["pc", ["cpu", "memory", "storage"]],
]);

/** What a variant's spec lacks for its product's category. */
export function missingSpecs(categoryKey: string, spec: Record<string, string>): string[] {
  return (REQUIRED_SPECS.get(categoryKey) ?? []).filter((name) => !spec[name]);
}

/** "19.99" is 1999. An amount that would need rounding is refused. */
export function toMinorUnits(amount: string, decimals: number, field: string): number {
  const [whole = "", fraction = ""] = amount.split(".");
  if (/[1-9]/.test(fraction.slice(decimals))) {
    const rule = decimals === 0 ? "Must be a whole number." : `At most ${decimals} decimal places.`;
    throw fieldError("invalid_input", field, rule);
  }
  return Number(whole + fraction.slice(0, decimals).padEnd(decimals, "0"));
}

export function toPriceRows(variant_id: number, prices: NewVariant["prices"]): PricesTable[] {
  return prices.map(({ currency, amount }, position) => {
    const field = `prices.${position}`;
    const decimals = currencies.code(currency)?.digits;
    if (decimals === undefined) {
      throw fieldError(
        "invalid_input",
        `${field}.currency`,
        "Must be an ISO 4217 code, such as EUR.",
      );
    }
    if (prices.findIndex((price) => price.currency === currency) < position) {
      throw fieldError("invalid_input", `${field}.currency`, `${currency} has a price already.`);
    }
    const minor_units = toMinorUnits(amount, decimals, `${field}.amount`);
    return { variant_id, position, currency, minor_units, decimals };
  });
}
