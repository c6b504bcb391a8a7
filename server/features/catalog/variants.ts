import type {
  NewVariant,
  Variant,
  VariantChanges,
  VariantId,
  VariantQuery,
} from "../../../shared/features/catalog.ts";
import { atomically, type Db, fieldError, type Page, type Store, textKey } from "../../index.ts";
import { products, type VariantRow, variants } from "./records.ts";
import { missingSpecs, toPriceRows } from "./rules.ts";
import type { PricesTable } from "./tables.ts";

type FullVariant = Omit<VariantRow, "spec"> & Pick<Variant, "spec" | "prices">;

export async function listVariants(db: Db, query: VariantQuery): Promise<Page<FullVariant>> {
  const product = await products.get(db, { id: query.product_id, deleted: false });
  const page = await variants.list(db, { product_id: product.id }, query);
  const prices = await pricesOf(db, page.data);
  return { ...page, data: page.data.map((row) => complete(row, prices)) };
}

export async function getVariant(db: Db, { id, product_id }: VariantId): Promise<FullVariant> {
  await products.get(db, { id: product_id, deleted: false });
  const row = await variants.get(db, { id, product_id });
  return complete(row, await pricesOf(db, [row]));
}

export function createVariant(
  store: Store,
  { product_id, sku, spec, prices }: NewVariant,
): Promise<FullVariant> {
  return atomically(store, async (tx) => {
    await lockProduct(tx.db, product_id, spec);
    const fields = { product_id, sku, sku_key: textKey(sku), spec: JSON.stringify(spec) };
    const { id } = await variants.create(tx, fields);
    await tx.db.insertInto("variant_prices").values(toPriceRows(id, prices)).execute();
    return getVariant(tx.db, { id, product_id });
  });
}

/** A spec or a list of prices that is sent replaces the old one whole. */
export function updateVariant(
  store: Store,
  { id, product_id, sku, spec, prices }: VariantChanges,
): Promise<FullVariant> {
  return atomically(store, async (tx) => {
    await lockProduct(tx.db, product_id, spec);
    const changes = { sku, sku_key: sku && textKey(sku), spec: spec && JSON.stringify(spec) };
    await variants.update(tx, { id, product_id }, changes);
    if (prices) {
      await tx.db.deleteFrom("variant_prices").where("variant_id", "=", id).execute();
      await tx.db.insertInto("variant_prices").values(toPriceRows(id, prices)).execute();
    }
    return getVariant(tx.db, { id, product_id });
  });
}

export function deleteVariant(store: Store, variant: VariantId): Promise<void> {
  return atomically(store, async ({ db }) => {
    await lockProduct(db, variant.product_id);
    await variants.delete(db, variant);
  });
}

/** Holds the product, so that its category cannot change under the spec that is checked against it. */
async function lockProduct(transaction: Db, id: number, spec?: Variant["spec"]): Promise<void> {
  const { category_key } = await products.lock(transaction, { id, deleted: false });
  const missing = spec ? missingSpecs(category_key, spec) : [];
  if (missing.length === 0) return;
  throw fieldError(
    "invalid_input",
    "spec",
    `In the category ${category_key}, give: ${missing.join(", ")}.`,
  );
}

async function pricesOf(db: Db, rows: VariantRow[]): Promise<PricesTable[]> {
  if (rows.length === 0) return [];
  const ids = rows.map(({ id }) => id);
  return db
    .selectFrom("variant_prices")
    .selectAll()
    .where("variant_id", "in", ids)
    .orderBy("position")
    .execute();
}

function complete(row: VariantRow, allPrices: PricesTable[]): FullVariant {
  const prices = allPrices
    .filter(({ variant_id }) => variant_id === row.id)
    .map(({ currency, minor_units, decimals }) => ({
      currency,
      amount: minor_units / 10 ** decimals,
    }));
  return { ...row, spec: JSON.parse(row.spec), prices };
}
