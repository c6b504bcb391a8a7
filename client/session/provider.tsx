import { QueryClient, QueryClientProvider } from "@tanstack/react-query";
import { createContext, type ReactNode, use, useState, useSyncExternalStore } from "react";
import type { Site } from "../../shared/site.ts";
import type { User } from "../../shared/users.ts";
import { Splash } from "../ui/splash.tsx";
import { backOffMs, failureOf } from "./failure.ts";
import { createLinks } from "./links.ts";
import type { Session, SessionState } from "./session.ts";
import { trpc } from "./trpc.ts";

export interface CurrentSession extends SessionState {
  session: Session;
  site: Site;
  /** As of the last refresh. */
  user: User | undefined;
  isAdmin: boolean;
}

const SessionContext = createContext<CurrentSession | undefined>(undefined);

export function useSession(): CurrentSession {
  const current = use(SessionContext);
  if (!current) throw new Error("useSession needs a SessionProvider above it.");
  return current;
}

interface Props {
  session: Session;
  children: ReactNode;
}

export function SessionProvider({ session, children }: Props): ReactNode {
  const state = useSyncExternalStore(session.subscribe, session.getState);
  const { site, access } = state;
  if (!site) return <Splash isRetrying={state.isRetrying} />;

  const user = access?.user;
  const isAdmin = user?.roles.includes("admin") ?? false;
  return (
    <SessionContext value={{ ...state, session, site, user, isAdmin }}>
      {/* The key gives each session its own cache and components, so no late reply reaches the next. */}
      <ApiProvider key={access?.sessionId} session={session}>
        {children}
      </ApiProvider>
    </SessionContext>
  );
}

function ApiProvider({ session, children }: Props): ReactNode {
  const [queryClient] = useState(createQueryClient);
  const [client] = useState(() =>
    trpc.createClient({ links: createLinks(session, session.getState().access?.sessionId) }),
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
        retryDelay: (failures, error) => backOffMs(error, failures),
      },
      // A change made offline fails at once, rather than waiting unseen.
      mutations: { networkMode: "always" },
    },
  });
}
