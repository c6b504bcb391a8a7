import { isPathOf, PATHS } from "../../shared/pages.ts";
import type { NamedModule } from "../module.ts";

/** Whether the client has a page at that path, in the core or in one of these modules. */
export function isPage(path: string, modules: NamedModule[]): boolean {
  const isAmong = (pages: string[]): boolean => pages.some((page) => isPathOf(page, path));
  return (
    isAmong(Object.values(PATHS)) ||
    modules.some(([name, { pages }]) => (pages ? isAmong(pages) : liesUnder(name, path)))
  );
}

/** The module `blogPosts` is at `/blog-posts`. */
function liesUnder(name: string, path: string): boolean {
  const letters = (text = ""): string => text.toLowerCase().replace(/[-_]/g, "");
  return letters(path.split("/")[1]) === letters(name);
}
