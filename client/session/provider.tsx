import { QueryClient, QueryClientProvider } from "@tanstack/react-query";
import { createContext, type ReactNode, use, useState } from "react";
import { useLocation } from "react-router";
import type { Site } from "../../shared/site.ts";
import type { User } from "../../shared/users.ts";
import { BASE_URL } from "../app/base.ts";
import { useLanguage } from "../language/use-language.ts";
import type { AuthState, GatehouseClient } from "../sdk/index.ts";
import { GatehouseProvider, useAuth } from "../sdk/react.tsx";
import { backOffMs } from "../sdk/timing.ts";
import { Splash } from "../ui/splash.tsx";
import { failureOf } from "./failure.ts";
import { createLinks } from "./links.ts";
import { trpc } from "./trpc.ts";

export interface CurrentSession extends Pick<AuthState, "access" | "endedBecause"> {
  session: GatehouseClient;
  site: Site;
  /** As of the last refresh. */
  user: User | undefined;
  isAdmin: boolean;
  /** Came for the operator's product, and is shown nothing that is meant for developers. */
  isCustomer: boolean;
  /** The operator's app, if it is somewhere other than these pages. */
  appUrl: string | undefined;
  /** The path that this tab showed when the last session ended. */
  endedOn: string | undefined;
}

const SessionContext = createContext<CurrentSession | undefined>(undefined);

export function useSession(): CurrentSession {
  const current = use(SessionContext);
  if (!current) throw new Error("useSession needs a SessionProvider above it.");
  return current;
}

interface Props {
  session: GatehouseClient;
  children: ReactNode;
}

export function SessionProvider(props: Props): ReactNode {
  return (
    <GatehouseProvider client={props.session}>
      <Restored {...props} />
    </GatehouseProvider>
  );
}

function Restored({ session, children }: Props): ReactNode {
  const auth = useAuth();
  const { access, endedBecause } = auth;
  const endedOn = usePathWhen(endedBecause !== null);
  const hasLanguage = useLanguage(auth);
  const user = auth.user ?? undefined;
  const isAdmin = user?.roles.includes("admin") ?? false;
  // The site is read once, and the first admin may be made after that.
  const [hasMetAdmin, setHasMetAdmin] = useState(false);
  if (isAdmin && !hasMetAdmin) setHasMetAdmin(true);
  if (!auth.site || !hasLanguage) return <Splash isRetrying={auth.error !== null} />;

  // The package holds the whole reply, and names only the part of it that any app can use.
  const site = { ...auth.site, ...(hasMetAdmin && { setup_waiting: false }) } as Site;
  const isCustomer = !isAdmin && (site.is_branded || site.app_url !== null);
  // Sending the home page to itself would reload it for ever.
  const appUrl = site.app_url && !isOwnHome(site.app_url) ? site.app_url : undefined;
  return (
    <SessionContext
      value={{ session, site, user, isAdmin, isCustomer, appUrl, access, endedBecause, endedOn }}
    >
      {/* The key gives each user their own cache and components, so no late reply reaches the next. */}
      <ApiProvider key={user?.id} session={session}>
        {children}
      </ApiProvider>
    </SessionContext>
  );
}

function isOwnHome(url: string): boolean {
  const { origin, pathname } = new URL(url);
  return origin + pathname.replace(/\/+$/, "") === BASE_URL;
}

/** The path that was shown when `condition` last became true, for as long as it stays so. */
function usePathWhen(condition: boolean): string | undefined {
  const { pathname } = useLocation();
  const [path, setPath] = useState<string>();
  if (condition !== (path !== undefined)) setPath(condition ? pathname : undefined);
  return path;
}

function ApiProvider({ session, children }: Props): ReactNode {
  const [queryClient] = useState(createQueryClient);
  const [client] = useState(() =>
    trpc.createClient({ links: createLinks(session, session.user?.id) }),
  );
  return (
    <trpc.Provider client={client} queryClient={queryClient}>
      <QueryClientProvider client={queryClient}>{children}</QueryClientProvider>
    </trpc.Provider>
  );
}

function createQueryClient(): QueryClient {
  return new QueryClient({
    defaultOptions: {
      queries: {
        retry: (failures, error) =>
          failures < 2 && ["unreachable", "unavailable"].includes(failureOf(error).code),
        retryDelay: (failures, error) => backOffMs(failures, failureOf(error).retryAfterSeconds),
      },
      // A change made offline fails at once, rather than waiting unseen.
      mutations: { networkMode: "always" },
    },
  });
}
