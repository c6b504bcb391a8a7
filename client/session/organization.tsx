import {
  QueryClient,
  QueryClientProvider,
  type UseQueryResult,
  useQuery,
  useQueryClient,
} from "@tanstack/react-query";
import { type ReactNode, useState } from "react";
import type { Organization } from "../sdk/index.ts";
import { useAuth } from "../sdk/react.tsx";
import { Page } from "../ui/page.tsx";
import { Empty, Loaded } from "../ui/states.tsx";
import { TextLink } from "../ui/text-link.tsx";
import { createLinks } from "./links.ts";
import { useSession } from "./provider.tsx";
import { trpc } from "./trpc.ts";

export interface Organizations {
  query: UseQueryResult<Organization[]>;
  /** The one that was chosen, while the user is still in it, or else their first. */
  current: Organization | undefined;
}

/** The signed-in user's organisations. It needs ORGANIZATIONS=true. */
export function useOrganizations(): Organizations {
  const { organizationId, listOrganizations } = useAuth();
  const query = useQuery({ queryKey: ["organizations"], queryFn: listOrganizations });
  return { query, current: query.data?.find(({ id }) => id === organizationId) ?? query.data?.[0] };
}

interface Props {
  /** For the page that stands in while there is no organisation. */
  title: string;
  children: ReactNode;
}

/** Below it, `trpc` sends the token of the organisation that the switcher shows. */
export function InOrganization({ title, children }: Props): ReactNode {
  const { site } = useSession();
  if ("organizations" in site.modules) return <InCurrent title={title}>{children}</InCurrent>;
  return (
    <Page title={title}>
      <Empty>This page needs organisations. Start the server with ORGANIZATIONS=true.</Empty>
    </Page>
  );
}

function InCurrent({ title, children }: Props): ReactNode {
  const { query, current } = useOrganizations();
  // The key gives each organisation its own cache and components, so no row shows in the next.
  if (current)
    return (
      <Api key={current.id} id={current.id}>
        {children}
      </Api>
    );
  return (
    <Page title={title}>
      <Loaded query={query}>
        {() => (
          <Empty>
            You are in no organisation yet. <TextLink to="/organizations">Create one</TextLink>
          </Empty>
        )}
      </Loaded>
    </Page>
  );
}

function Api({ id, children }: { id: number; children: ReactNode }): ReactNode {
  const { session } = useSession();
  const outer = useQueryClient();
  const [queryClient] = useState(
    () => new QueryClient({ defaultOptions: outer.getDefaultOptions() }),
  );
  const [client] = useState(() =>
    trpc.createClient({
      links: createLinks(session, session.user?.id, (wanted) =>
        session.getOrganizationToken({ ...wanted, id }),
      ),
    }),
  );
  return (
    <trpc.Provider client={client} queryClient={queryClient}>
      <QueryClientProvider client={queryClient}>{children}</QueryClientProvider>
    </trpc.Provider>
  );
}
