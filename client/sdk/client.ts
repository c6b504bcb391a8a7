import { ADDED, type AddedActions, type GatehouseClient } from "./actions.ts";
import type { Calls } from "./calls.ts";
import { Changes } from "./changes.ts";
import { Connection, inBrowser } from "./connection.ts";
import { GatehouseError } from "./error.ts";
import { callWithToken, fetchWithToken } from "./fetch-with-token.ts";
import type { ClientOptions, User } from "./types.ts";
import { Upkeep } from "./upkeep.ts";

/** A client for one person. In cookie mode it begins at once to restore their session. */
export function createClient(options: ClientOptions): GatehouseClient {
  const server = connect(options);
  const upkeep = new Upkeep(server);
  const changes = new Changes(upkeep);
  const { store, confirmation: held } = upkeep.session;
  const stopWatching = inBrowser() ? watchPage(upkeep) : undefined;
  void upkeep.catchUp();

  const renew = <Output>(procedure: string, input: object): Promise<Output> =>
    changes.replace(procedure, { ...input, renew: true, mode: server.mode });

  const calls: Calls = {
    url: server.url,
    mode: server.mode,
    store,
    call: (procedure, input) => server.call(procedure, input),
    callAsUser: (procedure, input) => callWithToken(upkeep, procedure, input),
    signIn: (procedure, input) => changes.signIn(procedure, input) as Promise<never>,
  };
  const signInWith = async (procedure: string, input: object): Promise<User | null> =>
    (await changes.signIn(procedure, input))?.user ?? null;

  return {
    ...(Object.assign({}, ...ADDED.map((actions) => actions(calls))) as AddedActions),

    get status() {
      return store.state.status;
    },
    get user() {
      return store.state.user;
    },
    get error() {
      return store.state.error;
    },
    get endedBecause() {
      return store.state.endedBecause;
    },
    get site() {
      return store.state.site;
    },
    get access() {
      return store.state.access;
    },
    get organizationId() {
      return store.state.organizationId;
    },
    getState: () => store.state,
    onChange(listener) {
      store.listeners.add(listener);
      return () => void store.listeners.delete(listener);
    },

    signUp: (account) => signInWith("auth.register", account),
    signIn: (credentials) => signInWith("login", credentials) as Promise<User>,
    signInWith,
    signOut: () => changes.signOut("signed-out"),
    redirectToSignIn: () => redirectToSignIn(server, upkeep),

    getToken: (wanted) => upkeep.getToken(wanted?.refused),
    fetch: async (input, init) => fetchWithToken(upkeep, new Request(input, init)),

    async confirm(proof) {
      const { confirmation } = await calls.callAsUser<{ confirmation: string }>(
        "auth.confirm",
        proof,
      );
      held.set(confirmation);
      return confirmation;
    },
    getConfirmation: () => held.get(),
    keepConfirmation: (confirmation) => held.set(confirmation),

    async changePassword(change) {
      await renew("auth.changePassword", change);
    },
    async enableTotp(input) {
      const reply = await renew<{ recovery_codes: string[] }>("auth.totp.enable", input);
      return { recovery_codes: reply.recovery_codes };
    },
    async signOutOthers(input) {
      await renew("sessions.deleteOthers", input);
    },
    async deleteAccount(input) {
      await changes.replace("users.deleteMe", input);
      await changes.signOut("deleted");
    },

    close() {
      stopWatching?.();
      upkeep.close();
    },
  };
}

function connect({ url, mode = "cookie", language }: ClientOptions): Connection {
  if (typeof url !== "string" || !url) {
    throw new GatehouseError("invalid_use", "createClient needs Gatehouse's `url`.");
  }
  if (mode !== "cookie" && mode !== "token") {
    throw new GatehouseError("invalid_use", '`mode` must be "cookie" or "token".');
  }
  // A page that is rendered on a server runs there with the options meant for the browser.
  return new Connection(url, inBrowser() ? mode : "token", language);
}

/** Timers stop in a hidden tab and during sleep, and other origins cannot send word. */
function watchPage(upkeep: Upkeep): () => void {
  const watching = new AbortController();
  let isLooking = false;
  async function look(): Promise<void> {
    if (document.hidden || isLooking) return;
    isLooking = true;
    // A failure changes nothing: the next request or refresh finds out instead.
    await upkeep.lookAround().catch(() => {});
    isLooking = false;
  }
  const { signal } = watching;
  document.addEventListener("visibilitychange", look, { signal });
  addEventListener("focus", look, { signal });
  addEventListener("online", () => upkeep.catchUp(), { signal });
  return () => watching.abort();
}

function redirectToSignIn({ url, mode }: Connection, upkeep: Upkeep): void {
  if (mode !== "cookie") {
    const message = "redirectToSignIn needs a browser and cookie mode. Call signIn instead.";
    throw new GatehouseError("invalid_use", message);
  }
  const target = `${url}/login?return=${encodeURIComponent(location.href)}`;
  // With a blocked cookie or an unsent sign-out, that page would send the user straight back, for ever.
  upkeep.ready().then(() => location.assign(target), console.error);
}
