import { newTask, task, taskChanges, taskQuery } from "../../../shared/features/tasks.ts";
import { byId, nothing, pageOf, protectedProcedure, router } from "../../index.ts";
import { tasks } from "./store.ts";

/** Private to the owner: every statement has `user_id` from the token in it. */
export const tasksRouter = router({
  list: protectedProcedure
    .meta({ rest: { method: "GET", path: "/tasks" }, summary: "List your tasks" })
    .input(taskQuery)
    .output(pageOf(task))
    .query(({ ctx, input }) =>
      tasks.list(ctx.db, { user_id: ctx.user.id }, input, { done: input.done }),
    ),

  create: protectedProcedure
    .meta({
      rest: { method: "POST", path: "/tasks", status: 201 },
      summary: "Add a task",
      errors: ["quota_exceeded"],
    })
    .input(newTask)
    .output(task)
    .mutation(({ ctx, input }) => tasks.create(ctx, { ...input, user_id: ctx.user.id })),

  get: protectedProcedure
    .meta({ rest: { method: "GET", path: "/tasks/:id" }, summary: "Read one of your tasks" })
    .input(byId)
    .output(task)
    .query(({ ctx, input: { id } }) => tasks.get(ctx.db, { id, user_id: ctx.user.id })),

  update: protectedProcedure
    .meta({
      rest: { method: "PATCH", path: "/tasks/:id" },
      summary: "Change one of your tasks",
      errors: ["quota_exceeded"],
    })
    .input(taskChanges)
    .output(task)
    .mutation(({ ctx, input: { id, ...changes } }) =>
      tasks.update(ctx, { id, user_id: ctx.user.id }, changes),
    ),

  delete: protectedProcedure
    .meta({ rest: { method: "DELETE", path: "/tasks/:id" }, summary: "Delete one of your tasks" })
    .input(byId)
    .output(nothing)
    .mutation(({ ctx, input: { id } }) => tasks.delete(ctx.db, { id, user_id: ctx.user.id })),
});
