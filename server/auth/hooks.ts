import { GatehouseError } from "../../shared/errors.ts";
import type { GatehouseEvent } from "../../shared/events.ts";
import type { JsonObject, User } from "../../shared/users.ts";
import type { Config } from "../config.ts";
import { SECOND } from "../runtime/clock.ts";

/** Someone who is about to register. Their password is left out. */
export interface SignUp {
  username: string | undefined;
  /** It may not have been verified yet. */
  email: string | undefined;
  name: string | undefined;
  profile: JsonObject;
  /** The IP address of the request. */
  address: string | undefined;
}

/** An app's own rules. Each may be async, and has HOOK_TIMEOUT to answer. */
export interface Hooks {
  /** Throw a `GatehouseError` to refuse. Return `{ metadata }` to give the account some. */
  beforeSignUp?(signUp: SignUp): unknown;
  /** More claims for each access token. They cannot replace one of Gatehouse's. */
  claims?(grant: { user: User }): JsonObject | undefined | Promise<JsonObject | undefined>;
  /** Called after the commit, at least once. If it throws, it is called again later. */
  onEvent?(event: GatehouseEvent): unknown;
}

export type HookSettings = Pick<Config, "hookTimeoutSeconds">;

/** Never call this in a transaction: a hook may be slow, and may use the database itself. */
export async function runHook<Result>(
  { hookTimeoutSeconds: seconds }: HookSettings,
  name: string,
  hook: () => Result,
): Promise<Awaited<Result>> {
  let timer: NodeJS.Timeout | undefined;
  const deadline = new Promise<never>((_, reject) => {
    const tooLate = (): void => reject(hookFailed(name, `did not answer within ${seconds} s`));
    timer = setTimeout(tooLate, seconds * SECOND);
  });
  try {
    return await Promise.race([hook(), deadline]);
  } catch (error) {
    throw error instanceof GatehouseError ? error : hookFailed(name, "failed", error);
  } finally {
    clearTimeout(timer);
  }
}

/** What the hook threw goes to the log alone, since it may hold anything. */
export function hookFailed(name: string, fault: string, cause?: unknown): GatehouseError {
  const message = `The ${name} hook ${fault}.`;
  return new GatehouseError("hook_failed", { message, cause: cause ?? new Error(message) });
}
