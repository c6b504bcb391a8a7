import { MantineProvider } from "@mantine/core";
import { type ReactNode, Suspense, useMemo, useSyncExternalStore } from "react";
import { BrowserRouter } from "react-router";
import type { Site } from "../../shared/site.ts";
import { ConfirmationProvider } from "../gate/confirmation.tsx";
import { InterludeProvider } from "../gate/interlude.tsx";
import { useTexts } from "../language/current.ts";
import type { GatehouseClient } from "../sdk/index.ts";
import { SessionProvider } from "../session/provider.tsx";
import { BrandContext } from "../ui/brand.tsx";
import { Splash } from "../ui/splash.tsx";
import { BASE_PATH } from "./base.ts";
import { CrashBoundary } from "./crash-boundary.tsx";
import { AppRoutes } from "./routes.tsx";
import { colours, themeOf } from "./theme.ts";

export function App({ session }: { session: GatehouseClient }): ReactNode {
  const site = useSyncExternalStore(session.onChange, () => session.site as Site | null);
  const texts = useTexts();
  const theme = useMemo(() => themeOf(site?.color, texts), [site, texts]);

  return (
    <MantineProvider theme={theme} cssVariablesResolver={colours} defaultColorScheme="auto">
      <BrandContext value={site}>
        <CrashBoundary>
          {/* With transitions, a page that has been left would linger, and refetch what it deleted. */}
          <BrowserRouter basename={BASE_PATH || "/"} useTransitions={false}>
            <InterludeProvider>
              <SessionProvider session={session}>
                <Suspense fallback={<Splash />}>
                  <ConfirmationProvider>
                    <AppRoutes />
                  </ConfirmationProvider>
                </Suspense>
              </SessionProvider>
            </InterludeProvider>
          </BrowserRouter>
        </CrashBoundary>
      </BrandContext>
    </MantineProvider>
  );
}
