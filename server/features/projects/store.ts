import { type Records, recordsOf, type Selectable } from "../../index.ts";
import type { ProjectsTable } from "./tables.ts";

export const projects: Records<Selectable<ProjectsTable>> = recordsOf("projects", {
  noun: "project",
  text: ["name", "description"],
});
