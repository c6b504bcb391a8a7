import { MantineProvider } from "@mantine/core";
import { type ReactNode, Suspense } from "react";
import { BrowserRouter } from "react-router";
import type { GatehouseClient } from "../sdk/index.ts";
import { SessionProvider } from "../session/provider.tsx";
import { Splash } from "../ui/splash.tsx";
import { BASE_PATH } from "./base.ts";
import { CrashBoundary } from "./crash-boundary.tsx";
import { AppRoutes } from "./routes.tsx";
import { colours, theme } from "./theme.ts";

export function App({ session }: { session: GatehouseClient }): ReactNode {
  return (
    <MantineProvider theme={theme} cssVariablesResolver={colours} defaultColorScheme="auto">
      <CrashBoundary>
        {/* With transitions, a page that has been left would linger, and refetch what it deleted. */}
        <BrowserRouter basename={BASE_PATH || "/"} useTransitions={false}>
          <SessionProvider session={session}>
            <Suspense fallback={<Splash />}>
              <AppRoutes />
            </Suspense>
          </SessionProvider>
        </BrowserRouter>
      </CrashBoundary>
    </MantineProvider>
  );
}
