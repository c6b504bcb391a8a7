import type { Selectable } from "kysely";
import { type Records, recordsOf } from "../../db/records/records.ts";
import type { ProjectsTable } from "./tables.ts";

export const projects: Records<Selectable<ProjectsTable>> = recordsOf("projects", {
  noun: "project",
  text: ["name", "description"],
});
