import {
  addColumn,
  createIndex,
  createTable,
  type Statement,
  string,
  text,
  time,
} from "./schema.ts";

export const metadataAndEvents: Statement[] = [
  addColumn("users", "metadata", text),
  addColumn("users", "profile", text),
  addColumn("users", "external_id", string(255)),
  createIndex("users", ["external_id"]),

  createTable("event_subscribers", { topic: string(64), expires_at: time }, ["topic"]),
];
