import { GatehouseError } from "../../../shared/errors.ts";
import { type JsonObject, jsonObject } from "../../../shared/users.ts";
import type { Call } from "../call.ts";
import { hookFailed, runHook, type SignUp } from "../hooks.ts";
import type { Account } from "./store.ts";

/** Lets the app refuse a registration, or give it metadata. */
export async function askSignUpHook(
  call: Call<"hooks">,
  input: Partial<SignUp>,
): Promise<JsonObject | undefined> {
  const { config, hooks, address } = call;
  if (!hooks.beforeSignUp) return undefined;
  const { username, email, name, profile = {} } = input;
  const signUp = { username, email, name, profile: structuredClone(profile), address };
  const answer = await runHook(config, "beforeSignUp", () => hooks.beforeSignUp?.(signUp));
  // Whoever returns this means no, and must not be taken to have said nothing.
  if (answer === false) throw new GatehouseError("forbidden");
  const metadata = jsonObject.optional().safeParse(Object(answer).metadata);
  if (metadata.success) return metadata.data;
  throw hookFailed("beforeSignUp", "returned metadata that is no JSON object of up to 8 KiB");
}

/** Asks again, for a registration whose address is being corrected. */
export function askAboutAddress(
  call: Call<"hooks">,
  { username, name, profile }: Account,
  email: string,
): Promise<JsonObject | undefined> {
  return askSignUpHook(call, { username, name: name ?? undefined, profile, email });
}
