import { blogFeature } from "./blog/feature.ts";
import { catalogFeature } from "./catalog/feature.ts";
import { projectsFeature } from "./projects/feature.ts";
import { tasksFeature } from "./tasks/feature.ts";

/** The samples. A name here is its tRPC namespace, its word in FEATURES and its migrations' key. */
export const FEATURES = {
  tasks: tasksFeature,
  projects: projectsFeature,
  blog: blogFeature,
  catalog: catalogFeature,
};
