import type { ErrorKind } from "../../index.ts";

export const INSUFFICIENT_STOCK: ErrorKind = {
  code: "insufficient_stock",
  status: 409,
  message: "There is not enough stock.",
};
