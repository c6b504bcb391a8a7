// The package's `gatehouse/ui/samples`.
import type { FeaturePage } from "../index.ts";
import { FEATURE_PAGES } from "./list.ts";

export function samplePages(...names: string[]): FeaturePage[] {
  return FEATURE_PAGES.filter(({ name }) => names.includes(name));
}
