import { currentTexts } from "../language/current.ts";
import "@mantine/core/styles.css";
import "./styles.css";
import { lazy, StrictMode } from "react";
import { createRoot } from "react-dom/client";
import { MODULES } from "../modules/list.ts";
import { ModulesContext } from "../plugs/use-modules.ts";
import { createClient } from "../sdk/index.ts";
import { App } from "./app.tsx";
import { BASE_URL } from "./base.ts";
import { type FeaturePage, FeaturesContext } from "./use-features.ts";

export interface AppOptions {
  /** In the order of the navigation. */
  pages: FeaturePage[];
}

/** Shows Gatehouse's own pages, and the given ones, in the element whose id is `root`. */
export function mountApp({ pages }: AppOptions): void {
  const session = createClient({ url: BASE_URL, language: () => currentTexts().language });
  const features = pages.map((page) => ({ ...page, Page: lazy(page.load) }));

  createRoot(document.getElementById("root") as HTMLElement).render(
    <StrictMode>
      <FeaturesContext value={features}>
        <ModulesContext value={MODULES}>
          <App session={session} />
        </ModulesContext>
      </FeaturesContext>
    </StrictMode>,
  );
}
