import { type ComponentType, lazy } from "react";
import { FEATURE_PAGES, type FeaturePage } from "../features/list.ts";
import { useSession } from "../session/provider.tsx";

const PAGES = FEATURE_PAGES.map((feature) => ({ ...feature, Page: lazy(feature.load) }));

/** The features that the server has switched on. */
export function useFeatures(): (FeaturePage & { Page: ComponentType })[] {
  const { site } = useSession();
  return PAGES.filter(({ name }) => site.features.includes(name));
}
