import { type Records, recordsOf, type Selectable } from "../../index.ts";
import type { TasksTable } from "./tables.ts";

export const tasks: Records<Selectable<TasksTable>> = recordsOf("tasks", {
  noun: "task",
  text: ["title", "description"],
  quota: { owner: "user_id" },
});
