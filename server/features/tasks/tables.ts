import {
  boolean,
  createIndex,
  createTable,
  type RecordColumns,
  recordColumns,
  references,
  type Statement,
  string,
  text,
} from "../../index.ts";

export interface TasksTable extends RecordColumns {
  user_id: number;
  title: string;
  description: string;
  done: boolean;
}

declare module "../../index.ts" {
  interface Tables {
    tasks: TasksTable;
  }
}

export const migrations: Statement[][] = [
  [
    createTable("tasks", {
      ...recordColumns,
      user_id: references("users"),
      title: string(255),
      description: text,
      done: boolean,
    }),
    createIndex("tasks", ["user_id", "id"]),
    createIndex("tasks", ["user_id", "done", "id"]),
  ],
];
