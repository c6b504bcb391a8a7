import {
  boolean,
  createIndex,
  createTable,
  integer,
  optional,
  type RecordColumns,
  recordColumns,
  references,
  type Statement,
  string,
  text,
} from "../../index.ts";

interface Sku {
  sku: string;
  /** Folded, and null while the product is deleted. A unique index admits any number of nulls. */
  sku_key: string | null;
}

export interface ProductsTable extends RecordColumns, Sku {
  name: string;
  description: string;
  price_cents: number;
  stock: number;
  active: boolean;
  brand: string;
  category: string;
  category_key: string;
  deleted: boolean;
}

export interface VariantsTable extends RecordColumns, Sku {
  product_id: number;
  /** JSON. */
  spec: string;
}

export interface PricesTable {
  variant_id: number;
  position: number;
  currency: string;
  minor_units: number;
  /** Stored, so that a later edition of ISO 4217 cannot change what `minor_units` means. */
  decimals: number;
}

declare module "../../index.ts" {
  interface Tables {
    products: ProductsTable;
    variants: VariantsTable;
    variant_prices: PricesTable;
  }
}

const sku = { sku: string(100), sku_key: optional(string(255)) };

export const migrations: Statement[][] = [
  [
    createTable("products", {
      ...recordColumns,
      ...sku,
      name: string(255),
      description: text,
      price_cents: integer,
      stock: integer,
      active: boolean,
      brand: string(255),
      category: string(255),
      category_key: string(255),
      deleted: boolean,
    }),
    createIndex("products", ["sku_key"], { unique: true }),
    createIndex("products", ["deleted", "id"]),
    createIndex("products", ["deleted", "category_key", "id"]),
    createIndex("products", ["deleted", "sort_text", "id"]),
    createIndex("products", ["deleted", "price_cents", "id"]),

    createTable("variants", {
      ...recordColumns,
      ...sku,
      product_id: references("products"),
      spec: text,
    }),
    createIndex("variants", ["sku_key"], { unique: true }),
    createIndex("variants", ["product_id", "id"]),

    createTable(
      "variant_prices",
      {
        variant_id: references("variants"),
        position: integer,
        currency: string(3),
        minor_units: integer,
        decimals: integer,
      },
      ["variant_id", "currency"],
    ),
  ],
];
