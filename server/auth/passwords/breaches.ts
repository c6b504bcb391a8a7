import { createHash } from "node:crypto";
import { SECOND } from "../../runtime/clock.ts";
import { messageOf } from "../../runtime/messages.ts";
import { fetchOutside } from "../../runtime/outbound.ts";
import type { Services } from "../call.ts";

const TIMEOUT_MS = 2 * SECOND;

/** Asks a Pwned Passwords range API, which is shown only five digits of the password's SHA-1. */
export async function isBreached(
  { config, log }: Pick<Services, "config" | "log">,
  password: string,
): Promise<boolean> {
  if (!config.passwordBreachUrl) return false;
  const hash = createHash("sha1").update(password).digest("hex").toUpperCase();
  try {
    const reply = await fetchOutside(`${config.passwordBreachUrl}/${hash.slice(0, 5)}`, {
      chosenBy: "admin",
      timeoutMs: TIMEOUT_MS,
      // So that the reply's size does not tell an observer which range it is.
      headers: { "add-padding": "true" },
    });
    if (!reply.ok) throw new Error(`It answered ${reply.status}.`);
    const text = await reply.text();
    if (!/^([\da-f]{35}:\d+\s*)*$/i.test(text)) throw new Error("Its reply is no list of hashes.");
    // Padding has a count of 0.
    return new RegExp(`^${hash.slice(5)}:[1-9]`, "im").test(text);
  } catch (error) {
    // An outage elsewhere must not stop people from signing up, or from locking a thief out.
    log.warn(
      { reason: messageOf(error) },
      "PASSWORD_BREACH_URL failed, so a password went unchecked",
    );
    return false;
  }
}
