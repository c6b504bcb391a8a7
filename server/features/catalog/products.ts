import {
  MAX_STOCK,
  type NewProduct,
  type ProductChanges,
  type ProductQuery,
  type StockChange,
} from "../../../shared/features/catalog.ts";
import {
  atomically,
  type Db,
  fieldError,
  type Identity,
  type Page,
  requireAnyRole,
  type Store,
  textKey,
} from "../../index.ts";
import { INSUFFICIENT_STOCK } from "./errors.ts";
import { type ProductRow, products, variants } from "./records.ts";
import { missingSpecs, toMinorUnits } from "./rules.ts";

type PricedProduct = ProductRow & { price: number };

const priced = (row: ProductRow): PricedProduct => ({ ...row, price: row.price_cents / 100 });
const toCents = (price: string): number => toMinorUnits(price, 2, "price");

export async function listProducts(
  db: Db,
  user: Identity,
  query: ProductQuery,
): Promise<Page<PricedProduct>> {
  const { active, category, deleted = false } = query;
  if (deleted) requireAnyRole(user, ["admin"]);
  const page = await products.list(db, { deleted }, query, {
    active,
    category_key: category && textKey(category),
  });
  return { ...page, data: page.data.map(priced) };
}

export async function getProduct(db: Db, id: number): Promise<PricedProduct> {
  return priced(await products.get(db, { id, deleted: false }));
}

export async function createProduct(
  store: Store,
  { price, ...fields }: NewProduct,
): Promise<PricedProduct> {
  const keys = { sku_key: textKey(fields.sku), category_key: textKey(fields.category) };
  return priced(
    await products.create(store, {
      ...fields,
      ...keys,
      price_cents: toCents(price),
      deleted: false,
    }),
  );
}

export function updateProduct(
  store: Store,
  { id, price, ...changes }: ProductChanges,
): Promise<PricedProduct> {
  const { sku, category } = changes;
  return atomically(store, async (tx) => {
    const product = await products.update(
      tx,
      { id, deleted: false },
      {
        ...changes,
        price_cents: price ? toCents(price) : undefined,
        sku_key: sku && textKey(sku),
        category_key: category && textKey(category),
      },
    );
    if (category) await requireFittingVariants(tx.db, product);
    return priced(product);
  });
}

/** The row stays locked from the read to the write, so that parallel changes lose nothing. */
export function changeStock(store: Store, { id, quantity }: StockChange): Promise<PricedProduct> {
  return atomically(store, async (tx) => {
    const before = await products.lock(tx.db, { id, deleted: false });
    const stock = before.stock + quantity;
    if (stock < 0)
      throw fieldError(INSUFFICIENT_STOCK, "quantity", `Only ${before.stock} in stock.`);
    if (stock > MAX_STOCK)
      throw fieldError("invalid_input", "quantity", `Stock is at most ${MAX_STOCK}.`);
    return priced(await products.update(tx, { id }, { stock }));
  });
}

/** Frees its variants' SKUs as well as its own. */
export function deleteProduct(store: Store, id: number): Promise<void> {
  return atomically(store, async (tx) => {
    await products.update(tx, { id, deleted: false }, { deleted: true, sku_key: null });
    await tx.db
      .updateTable("variants")
      .set({ sku_key: null })
      .where("product_id", "=", id)
      .execute();
  });
}

export function restoreProduct(store: Store, id: number): Promise<PricedProduct> {
  return atomically(store, async (tx) => {
    const { sku } = await products.lock(tx.db, { id });
    const product = await products.update(tx, { id }, { deleted: false, sku_key: textKey(sku) });
    for (const variant of await variantsOf(tx.db, id)) {
      await variants.update(tx, { id: variant.id }, { sku_key: textKey(variant.sku) });
    }
    return priced(product);
  });
}

async function requireFittingVariants(db: Db, product: ProductRow): Promise<void> {
  for (const { sku, spec } of await variantsOf(db, product.id)) {
    const missing = missingSpecs(product.category_key, JSON.parse(spec));
    if (missing.length === 0) continue;
    throw fieldError(
      "invalid_input",
      "category",
      `The variant ${sku} first needs: ${missing.join(", ")}.`,
    );
  }
}

function variantsOf(db: Db, id: number): Promise<{ id: number; sku: string; spec: string }[]> {
  return db
    .selectFrom("variants")
    .select(["id", "sku", "spec"])
    .where("product_id", "=", id)
    .execute();
}
