import { type ComponentType, createContext, use } from "react";
import { useSession } from "../session/provider.tsx";

export interface FeaturePage {
  /** The name of its module on the server. The page is shown only while that is switched on. */
  name: string;
  label: string;
  /** The page takes every URL under this one. */
  path: string;
  load(): Promise<{ default: ComponentType }>;
  /** Shown to visitors who are signed out. */
  isPublic?: boolean;
}

export type Feature = FeaturePage & { Page: ComponentType };

export const FeaturesContext = createContext<Feature[]>([]);

/** The features that the server has switched on. */
export function useFeatures(): Feature[] {
  const { site } = useSession();
  return use(FeaturesContext).filter(({ name }) => site.features.includes(name));
}
