import type { FeaturePage } from "../index.ts";

/** Every optional feature, in the order of the navigation. */
export const FEATURE_PAGES: FeaturePage[] = [
  {
    name: "tasks",
    label: "Tasks",
    path: "/tasks",
    load: () => import("./tasks/tasks-page.tsx"),
  },
  {
    name: "projects",
    label: "Projects",
    path: "/projects",
    load: () => import("./projects/projects-page.tsx"),
  },
  {
    name: "blog",
    label: "Blog",
    path: "/blog",
    load: () => import("./blog/blog-pages.tsx"),
    isPublic: true,
  },
  {
    name: "catalog",
    label: "Catalog",
    path: "/catalog",
    load: () => import("./catalog/catalog-page.tsx"),
  },
];
