import type { Status } from "../../../shared/features/projects.ts";
import {
  createIndex,
  createTable,
  recordColumns,
  type Statement,
  string,
  text,
} from "../../db/migrations/schema.ts";
import type { RecordColumns } from "../../db/records/records.ts";

export interface ProjectsTable extends RecordColumns {
  name: string;
  description: string;
  status: Status;
}

declare module "../../db/tables.ts" {
  interface Tables {
    projects: ProjectsTable;
  }
}

export const migrations: Statement[][] = [
  [
    createTable("projects", {
      ...recordColumns,
      name: string(255),
      description: text,
      status: string(16),
    }),
    createIndex("projects", ["status", "id"]),
    createIndex("projects", ["sort_text", "id"]),
  ],
];
