import { description, id, listParameters, name, stamps, z } from "../index.ts";

const status = z.enum(["planned", "active", "done"], "Must be planned, active or done.");
export type Status = z.output<typeof status>;

export const project = z
  .object({ id, name: z.string(), description: z.string(), status, ...stamps })
  .meta({ id: "Project" });
export type Project = z.output<typeof project>;

export const newProject = z.object({
  name,
  description: description.default(""),
  status: status.default("planned"),
});

export const projectChanges = z.object({ name, description, status }).partial().extend({ id });

export const projectQuery = z
  .object({ ...listParameters("name", "status", "updated_at"), status: status.optional() })
  .prefault({});
