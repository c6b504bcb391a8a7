import { newProduct } from "../../../shared/features/catalog.ts";
import type { Module } from "../../index.ts";
import { createProduct } from "./products.ts";
import { catalogRouter } from "./router.ts";
import { migrations } from "./tables.ts";
import { createVariant } from "./variants.ts";

const ACCESSORIES = [
  { name: "USB-C cable, 2 m", sku: "CABLE-2M", price: 9.5, stock: 240 },
  { name: "Desk stand", sku: "STAND-1", price: 34.9, stock: 0, active: false },
  { name: "Travel charger", sku: "CHARGE-45", price: 19.99, stock: 57 },
];
const PHONE = { name: "Pocket phone", sku: "PHONE-1", price: 499, stock: 12, category: "phone" };

export const catalogFeature: Module<typeof catalogRouter> = {
  router: catalogRouter,
  migrations,
  isSample: true,
  pages: ["/catalog"],
  async seedDemo(call) {
    for (const sample of ACCESSORIES) {
      await createProduct(call, newProduct.parse({ ...sample, category: "accessory" }));
    }
    const phone = await createProduct(call, newProduct.parse(PHONE));
    await createVariant(call, {
      product_id: phone.id,
      sku: "PHONE-1-128-BLUE",
      spec: { storage: "128 GB", color: "blue" },
      prices: [
        { currency: "EUR", amount: "499" },
        { currency: "JPY", amount: "79800" },
      ],
    });
  },
};
