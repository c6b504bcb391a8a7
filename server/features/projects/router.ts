import {
  newProject,
  project,
  projectChanges,
  projectQuery,
} from "../../../shared/features/projects.ts";
import { adminProcedure, byId, nothing, pageOf, protectedProcedure, router } from "../../index.ts";
import { projects } from "./store.ts";

/** By role: anyone signed in reads, and only an admin writes. */
export const projectsRouter = router({
  list: protectedProcedure
    .meta({ rest: { method: "GET", path: "/projects" }, summary: "List projects" })
    .input(projectQuery)
    .output(pageOf(project))
    .query(({ ctx, input }) => projects.list(ctx.db, {}, input, { status: input.status })),

  create: adminProcedure
    .meta({ rest: { method: "POST", path: "/projects", status: 201 }, summary: "Add a project" })
    .input(newProject)
    .output(project)
    .mutation(({ ctx, input }) => projects.create(ctx, input)),

  get: protectedProcedure
    .meta({ rest: { method: "GET", path: "/projects/:id" }, summary: "Read a project" })
    .input(byId)
    .output(project)
    .query(({ ctx, input }) => projects.get(ctx.db, input)),

  update: adminProcedure
    .meta({ rest: { method: "PATCH", path: "/projects/:id" }, summary: "Change a project" })
    .input(projectChanges)
    .output(project)
    .mutation(({ ctx, input: { id, ...changes } }) => projects.update(ctx, { id }, changes)),

  delete: adminProcedure
    .meta({ rest: { method: "DELETE", path: "/projects/:id" }, summary: "Delete a project" })
    .input(byId)
    .output(nothing)
    .mutation(({ ctx, input }) => projects.delete(ctx.db, input)),
});
