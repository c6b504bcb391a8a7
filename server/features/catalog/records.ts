import { type Records, recordsOf, type Selectable } from "../../index.ts";
import type { ProductsTable, VariantsTable } from "./tables.ts";

export type ProductRow = Selectable<ProductsTable>;
export type VariantRow = Selectable<VariantsTable>;

export const products: Records<ProductRow> = recordsOf("products", {
  noun: "product",
  text: ["name", "sku", "brand", "category", "description"],
  sortBy: { price: "price_cents", category: "category_key" },
  clashes: { sku: "Another product has this SKU." },
});

export const variants: Records<VariantRow> = recordsOf("variants", {
  noun: "variant",
  text: ["sku", "spec"],
  clashes: { sku: "Another variant has this SKU." },
});
