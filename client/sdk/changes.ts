import { cookieBlocked, type GatehouseError, hasCode, signedOut, TOKEN_REFUSED } from "./error.ts";
import type { EndReason, Grant } from "./types.ts";
import type { Upkeep } from "./upkeep.ts";

/** The calls that begin, replace or end a session. Each waits for its turn among the tabs. */
export class Changes {
  readonly #upkeep: Upkeep;
  #signOuts = 0;

  constructor(upkeep: Upkeep) {
    this.#upkeep = upkeep;
  }

  async signIn(procedure: string, input: object): Promise<Grant | null> {
    const { session } = this.#upkeep;
    const { server } = session;
    const signOuts = this.#signOuts;
    await this.#upkeep.ready();
    return session.tabs.inTurn(async () => {
      if (signOuts !== this.#signOuts) throw signedOut();
      const replaced = session.grant;
      const askedAt = Date.now();
      const { mode, isCrossOrigin, url } = server;
      const grant = await server.call<Grant | undefined>(procedure, { ...input, mode });
      if (!grant) return null;

      // The user may block cookies, and not every other site can be told in advance.
      if (mode === "cookie" && isCrossOrigin && !(await server.hasCookie().catch(() => true))) {
        await server.logOut(grant).catch(() => {});
        throw session.report(cookieBlocked(url));
      }
      // The server does the same for a session whose cookie is replaced.
      if (replaced?.refresh_token) await server.logOut(replaced).catch(() => {});
      if (!session.share(grant, askedAt)) throw signedOut();
      return grant;
    });
  }

  /** Calls a procedure that ends this session, and takes up the new one if the reply is a grant. */
  async replace<Output>(procedure: string, input: object): Promise<Output> {
    const { session } = this.#upkeep;
    const before = session.userId;
    await this.#upkeep.getToken();
    const asker = before ?? session.userId;

    const send = async (): Promise<Output> => {
      if (!session.token || session.userId !== asker) throw signedOut();
      const askedAt = Date.now();
      const reply = await session.server.call<Grant | undefined>(procedure, input, session.token);
      session.confirmation.set();
      if (reply?.token) session.share(reply, askedAt);
      return reply as Output;
    };
    // A tab whose token is refused meanwhile waits for its turn, and then finds the new session.
    return session.tabs.inTurn(() =>
      send().catch(async (error: unknown) => {
        if (!hasCode(error, TOKEN_REFUSED)) throw error;
        await this.#upkeep.refreshInTurn(session.token);
        return send();
      }),
    );
  }

  /** Takes effect in every tab at once, and on the server as soon as that can be reached. */
  async signOut(endedBecause: EndReason): Promise<void> {
    const { session } = this.#upkeep;
    this.#signOuts++;
    session.tabs.setSignOutPending(true);
    session.end(endedBecause);
    // Asked for at once, so that it goes out even if the client is closed next.
    await session
      .finishSignOut()
      .catch((error: GatehouseError) => this.#upkeep.retryLater(error, 0));
  }
}
