import { addColumn, integer, type Statement, text } from "./schema.ts";

export const standingOrders: Statement[] = [
  addColumn("event_subscribers", "types", text),
  addColumn("event_subscribers", "patience_ms", integer),
];
