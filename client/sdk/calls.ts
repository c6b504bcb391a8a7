import type { Store } from "./store.ts";
import type { Mode, User } from "./types.ts";

/** What a file of actions is built from. A procedure is a query, or with `input` a mutation. */
export interface Calls {
  /** Gatehouse's, with no slash at the end. */
  url: string;
  mode: Mode;
  store: Store;
  /** Sends no token. */
  call<Output>(procedure: string, input?: object): Promise<Output>;
  /** Sends the token, and after a refusal refreshes it and tries once more. */
  callAsUser<Output>(procedure: string, input?: object): Promise<Output>;
  /** Takes up the grant that the procedure gives, if any. It adds `mode` to the input. */
  signIn<Reply extends { user: User }>(procedure: string, input: object): Promise<Reply | null>;
}
