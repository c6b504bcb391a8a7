import type { Calls } from "./calls.ts";
import { inBrowser } from "./connection.ts";
import { GatehouseError, signedOut } from "./error.ts";

export interface Organization {
  id: number;
  name: string;
  slug: string;
  /** The user's roles in it. */
  roles: string[];
  created_at: string;
}

export interface OrganizationMember {
  user_id: number;
  username: string;
  name: string | null;
  email: string | null;
  email_verified: boolean;
  roles: string[];
  created_at: string;
}

/** `id` is always an organisation's. */
export interface OrganizationActions {
  /** All of the user's, by name. */
  listOrganizations(): Promise<Organization[]>;
  createOrganization(input: { name: string; slug?: string }): Promise<Organization>;
  /** Sets `organizationId`. A browser remembers it for this user. */
  switchOrganization(id: number | null): void;
  /** For the chosen organisation, unless given another. Name a token that was `refused` to get a new one. */
  getOrganizationToken(options?: { id?: number; refused?: string }): Promise<string>;
  /** Like `fetch`, with the chosen organisation's token. After a 401 it gets a new one and tries once more. */
  fetchInOrganization(input: string | URL | Request, init?: RequestInit): Promise<Response>;
  listMembers(input: {
    id: number;
    search?: string;
    page?: number;
    limit?: number;
  }): Promise<{ data: OrganizationMember[]; total: number }>;
  setMemberRoles(input: {
    id: number;
    user_id: number;
    roles: string[];
  }): Promise<OrganizationMember>;
  /** With the user's own id, they leave. */
  removeMember(input: { id: number; user_id: number }): Promise<void>;
  inviteMember(input: { id: number; email: string; roles?: string[] }): Promise<{ id: number }>;
  /** Takes the token from the link in the mail. */
  acceptInvitation(input: { token: string }): Promise<Organization>;
}

/** As for an access token: the server rounds times down, and a request takes time to arrive. */
const MARGIN_MS = 2000;

export function organizationActions({ url, store, callAsUser }: Calls): OrganizationActions {
  const change = (name: string) => (input: object) =>
    callAsUser<never>(`organizations.${name}`, input);
  const read = <Row>(name: string, input: object) =>
    callAsUser<{ data: Row[]; total: number }>(
      `organizations.${name}?input=${encodeURIComponent(JSON.stringify(input))}`,
    );

  const tokens = new Map<number, Promise<{ token: string; until: number }>>();
  const storageKey = (): string => `gatehouse organization ${url} ${store.state.user?.id}`;
  let last = store.state;
  store.listeners.add((user, state) => {
    const before = last;
    last = state;
    // None outlives the access token that asked for it, nor that token's session.
    if (state.access !== before.access) tokens.clear();
    if (user?.id === before.user?.id) return;
    store.update({ organizationId: Number(stored((all) => all.getItem(storageKey()))) || null });
  });

  async function getOrganizationToken({
    id = store.state.organizationId,
    refused = "",
  } = {}): Promise<string> {
    if (!id) throw new GatehouseError("invalid_use", "Call switchOrganization first.");
    const earlier = tokens.get(id);
    const held = earlier && (await earlier);
    if (held && held.token !== refused && Date.now() < held.until) return held.token;
    // Whoever else was waiting may have asked already.
    let asking = tokens.get(id);
    if (!asking || asking === earlier) {
      const askedAt = Date.now();
      asking = change("token")({ id }).then(({ token, expires_in }) => ({
        token,
        until: askedAt + expires_in * 1000 - MARGIN_MS,
      }));
      tokens.set(id, asking);
      asking.catch(() => tokens.delete(id));
    }
    return (await asking).token;
  }

  return {
    // One page is all of them: a user is in at most 100.
    listOrganizations: async () =>
      (await read<Organization>("list", { limit: 100, sort: "name" })).data,
    createOrganization: change("create"),
    listMembers: (input) => read("members.list", input),
    setMemberRoles: change("members.update"),
    removeMember: change("members.delete"),
    inviteMember: change("invitations.create"),
    acceptInvitation: change("invitations.accept"),
    getOrganizationToken,

    switchOrganization(organizationId) {
      if (store.state.user) stored((all) => all.setItem(storageKey(), `${organizationId}`));
      store.update({ organizationId });
    },

    async fetchInOrganization(input, init) {
      const request = new Request(input, init);
      const { organizationId, user } = store.state;
      // A request stays with the user and the organisation that it was made for.
      function requireSameUser(): void {
        if (store.state.user?.id !== user?.id) throw signedOut();
      }
      async function send(refused?: string): Promise<[Response, string]> {
        const token = await getOrganizationToken({ id: organizationId, refused });
        requireSameUser();
        request.headers.set("authorization", `Bearer ${token}`);
        const response = await fetch(request.clone());
        requireSameUser();
        return [response, token];
      }
      const [response, token] = await send();
      if (response.status !== 401) return response;
      await response.body?.cancel();
      return (await send(token))[0];
    },
  };
}

/** Storage is missing outside a browser, and may be forbidden in one. */
function stored<Result>(use: (storage: Storage) => Result): Result | undefined {
  try {
    return inBrowser() ? use(localStorage) : undefined;
  } catch {
    return undefined;
  }
}
