import { description, flag, id, listParameters, name, stamps, z } from "../index.ts";

export const task = z
  .object({
    id,
    title: z.string(),
    description: z.string(),
    done: z.boolean(),
    user_id: id,
    ...stamps,
  })
  .meta({ id: "Task" });
export type Task = z.output<typeof task>;

export const newTask = z.object({
  title: name,
  description: description.default(""),
  done: flag.default(false),
});

// Not `newTask.partial()`, which would still apply the defaults.
export const taskChanges = z
  .object({ title: name, description, done: flag })
  .partial()
  .extend({ id });

export const taskQuery = z
  .object({ ...listParameters("title", "done", "updated_at"), done: flag.optional() })
  .prefault({});
