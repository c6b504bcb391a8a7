import type { ComponentType } from "react";

export interface FeaturePage {
  /** As the server's list has it. */
  name: string;
  label: string;
  /** The page takes every URL under this one. */
  path: string;
  load(): Promise<{ default: ComponentType }>;
  /** Shown to visitors who are signed out. */
  isPublic?: boolean;
}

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
