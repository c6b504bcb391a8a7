import type { Status } from "../../../shared/features/projects.ts";
import {
  createIndex,
  createTable,
  type RecordColumns,
  recordColumns,
  type Statement,
  string,
  text,
} from "../../index.ts";

export interface ProjectsTable extends RecordColumns {
  name: string;
  description: string;
  status: Status;
}

declare module "../../index.ts" {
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
