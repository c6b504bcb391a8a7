import type { Selectable } from "kysely";
import { type Records, recordsOf } from "../../db/records/records.ts";
import type { TasksTable } from "./tables.ts";

export const tasks: Records<Selectable<TasksTable>> = recordsOf("tasks", {
  noun: "task",
  text: ["title", "description"],
  quota: { owner: "user_id" },
});
