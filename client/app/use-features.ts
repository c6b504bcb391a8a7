import { FEATURE_PAGES, type FeaturePage } from "../features/list.ts";
import { useSession } from "../session/provider.tsx";

/** The features that the server has switched on. */
export function useFeatures(): FeaturePage[] {
  const { site } = useSession();
  return FEATURE_PAGES.filter(({ name }) => site.features.includes(name));
}
