import {
  byVariant,
  newProduct,
  newVariant,
  product,
  productChanges,
  productQuery,
  stockChange,
  variant,
  variantChanges,
  variantQuery,
} from "../../../shared/features/catalog.ts";
import { adminProcedure, byId, nothing, pageOf, protectedProcedure, router } from "../../index.ts";
import { INSUFFICIENT_STOCK } from "./errors.ts";
import {
  changeStock,
  createProduct,
  deleteProduct,
  getProduct,
  listProducts,
  restoreProduct,
  updateProduct,
} from "./products.ts";
import {
  createVariant,
  deleteVariant,
  getVariant,
  listVariants,
  updateVariant,
} from "./variants.ts";

/** An admin's write that can meet a SKU in use. */
const skuProcedure = adminProcedure.meta({ errors: ["conflict"] });

const products = router({
  list: protectedProcedure
    .meta({
      rest: { method: "GET", path: "/products" },
      summary: "List products",
      errors: ["forbidden"],
    })
    .input(productQuery)
    .output(pageOf(product))
    .query(({ ctx, input }) => listProducts(ctx.db, ctx.user, input)),

  create: skuProcedure
    .meta({ rest: { method: "POST", path: "/products", status: 201 }, summary: "Add a product" })
    .input(newProduct)
    .output(product)
    .mutation(({ ctx, input }) => createProduct(ctx, input)),

  get: protectedProcedure
    .meta({ rest: { method: "GET", path: "/products/:id" }, summary: "Read a product" })
    .input(byId)
    .output(product)
    .query(({ ctx, input }) => getProduct(ctx.db, input.id)),

  update: skuProcedure
    .meta({ rest: { method: "PATCH", path: "/products/:id" }, summary: "Change a product" })
    .input(productChanges)
    .output(product)
    .mutation(({ ctx, input }) => updateProduct(ctx, input)),

  changeStock: adminProcedure
    .meta({
      rest: { method: "POST", path: "/products/:id/stock" },
      summary: "Add to the stock, or take from it",
      errors: [INSUFFICIENT_STOCK],
    })
    .input(stockChange)
    .output(product)
    .mutation(({ ctx, input }) => changeStock(ctx, input)),

  delete: adminProcedure
    .meta({
      rest: { method: "DELETE", path: "/products/:id" },
      summary: "Hide a product and free its SKU",
    })
    .input(byId)
    .output(nothing)
    .mutation(({ ctx, input }) => deleteProduct(ctx, input.id)),

  restore: skuProcedure
    .meta({
      rest: { method: "POST", path: "/products/:id/restore" },
      summary: "Bring a deleted product back",
    })
    .input(byId)
    .output(product)
    .mutation(({ ctx, input }) => restoreProduct(ctx, input.id)),
});

const ALL = "/products/:product_id/variants";
const ONE = `${ALL}/:id`;

const variants = router({
  list: protectedProcedure
    .meta({ rest: { method: "GET", path: ALL }, summary: "List a product's variants" })
    .input(variantQuery)
    .output(pageOf(variant))
    .query(({ ctx, input }) => listVariants(ctx.db, input)),

  create: skuProcedure
    .meta({
      rest: { method: "POST", path: ALL, status: 201 },
      summary: "Add a variant and its prices",
    })
    .input(newVariant)
    .output(variant)
    .mutation(({ ctx, input }) => createVariant(ctx, input)),

  get: protectedProcedure
    .meta({ rest: { method: "GET", path: ONE }, summary: "Read a variant" })
    .input(byVariant)
    .output(variant)
    .query(({ ctx, input }) => getVariant(ctx.db, input)),

  update: skuProcedure
    .meta({ rest: { method: "PATCH", path: ONE }, summary: "Change a variant" })
    .input(variantChanges)
    .output(variant)
    .mutation(({ ctx, input }) => updateVariant(ctx, input)),

  delete: adminProcedure
    .meta({ rest: { method: "DELETE", path: ONE }, summary: "Delete a variant" })
    .input(byVariant)
    .output(nothing)
    .mutation(({ ctx, input }) => deleteVariant(ctx, input)),
});

/** A back office: anyone signed in reads, and only an admin writes. */
export const catalogRouter = router({ products, variants });
