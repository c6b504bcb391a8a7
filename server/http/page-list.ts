import { isPathOf, PATHS } from "../../shared/pages.ts";
import type { Feature } from "../features/feature.ts";

type NamedFeature = [name: string, feature: Pick<Feature, "pages">];

/** Whether the client has a page at that path, in the core or in one of these features. */
export function isPage(path: string, features: NamedFeature[]): boolean {
  const isAmong = (pages: string[]): boolean => pages.some((page) => isPathOf(page, path));
  return (
    isAmong(Object.values(PATHS)) ||
    features.some(([name, { pages }]) => (pages ? isAmong(pages) : liesUnder(name, path)))
  );
}

/** The feature `blogPosts` is at `/blog-posts`. */
function liesUnder(name: string, path: string): boolean {
  const letters = (text = ""): string => text.toLowerCase().replace(/[-_]/g, "");
  return letters(path.split("/")[1]) === letters(name);
}
