import type { Module } from "../../index.ts";
import { projectsRouter } from "./router.ts";
import { projects } from "./store.ts";
import { migrations } from "./tables.ts";

const SAMPLES = [
  { name: "Move sign-in to Gatehouse", description: "Import the old accounts.", status: "done" },
  {
    name: "Guard the billing service",
    description: "With the verifier library.",
    status: "active",
  },
  { name: "Add a second node", description: "After the move to PostgreSQL.", status: "planned" },
] as const;

export const projectsFeature: Module<typeof projectsRouter> = {
  router: projectsRouter,
  migrations,
  isSample: true,
  pages: ["/projects"],
  async seedDemo(call) {
    for (const sample of SAMPLES) await projects.create(call, sample);
  },
};
