"use client";

import {
  createContext,
  Fragment,
  type ReactNode,
  useContext,
  useMemo,
  useSyncExternalStore,
} from "react";
import type { AuthActions, GatehouseClient } from "./actions.ts";
import { createClient } from "./client.ts";
import { inBrowser } from "./connection.ts";
import { RESTORING } from "./store.ts";
import type { AuthState, ClientOptions } from "./types.ts";

export type Auth = AuthState & AuthActions;

/** A `language` function would be a new one at each render, so that takes a `client`. */
type Address = Omit<ClientOptions, "language">;

export type GatehouseProviderProps = ({ client: GatehouseClient } | Address) & {
  children?: ReactNode;
};

const ClientContext = createContext<GatehouseClient | null>(null);

/** They last as long as the page, so mounting twice (as StrictMode does) restores only once. */
const pageClients = new Map<string, GatehouseClient>();

function clientFor({ url, mode }: Address): GatehouseClient {
  const key = `${mode} ${url}`;
  const client = pageClients.get(key) ?? createClient({ url, mode });
  // On a server, one visitor's client must never be another's.
  if (inBrowser()) pageClients.set(key, client);
  return client;
}

/** Give it Gatehouse's `url`, or a `client` that code outside React uses too. */
export function GatehouseProvider(props: GatehouseProviderProps): ReactNode {
  const client = "client" in props ? props.client : clientFor(props);
  return <ClientContext.Provider value={client}>{props.children}</ClientContext.Provider>;
}

/** The client's state and methods. On a server, and while hydrating, `status` is `restoring`. */
export function useAuth(): Auth {
  const client = useContext(ClientContext);
  if (!client) throw new Error("useAuth needs a GatehouseProvider above it.");
  const state = useSyncExternalStore(client.onChange, client.getState, () => RESTORING);
  return useMemo(() => ({ ...client, ...state }), [client, state]);
}

/** Shows its children to a signed-in user. They mount afresh for the next user. */
export function SignedIn({ children }: { children?: ReactNode }): ReactNode {
  const { user } = useAuth();
  return user && <Fragment key={user.id}>{children}</Fragment>;
}

/** Shows its children once it is known that nobody is signed in. */
export function SignedOut({ children }: { children?: ReactNode }): ReactNode {
  return useAuth().status === "signed-out" ? children : null;
}
