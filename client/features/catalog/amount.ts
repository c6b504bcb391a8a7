import type { Variant } from "../../../shared/features/catalog.ts";

export type Price = Variant["prices"][number];

/** With the currency's usual decimals, as in 19.90, and in a form that the API takes back. */
export function amountOf({ currency, amount }: Price): string {
  const usual = new Intl.NumberFormat("en", { style: "currency", currency }).resolvedOptions();
  return amount.toLocaleString("en", {
    minimumFractionDigits: usual.minimumFractionDigits,
    maximumFractionDigits: 4,
    useGrouping: false,
  });
}
