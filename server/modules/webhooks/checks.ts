import { WEBHOOK_LIMITS } from "../../../shared/modules/webhooks/limits.ts";
import { type Call, fieldError, objectionTo } from "../../index.ts";

/** A name is judged again at each try, by the address that it then leads to. */
export function checkedUrl(text: string): string {
  const refusal = (why: string): Error => fieldError("invalid_input", "url", `The URL ${why}.`);
  if (!URL.canParse(text)) throw refusal("must be whole, as in https://app.example.com/hooks");
  const url = new URL(text);
  const objection = objectionTo(url, "admin");
  if (objection) throw refusal(objection);
  if (url.username || url.password)
    throw refusal(
      "must hold no name or password, since admins can read it. Check the signature instead",
    );
  if (url.hash) throw refusal("must have no fragment, which would not be sent");
  if (url.href.length > WEBHOOK_LIMITS.url)
    throw refusal(`must have at most ${WEBHOOK_LIMITS.url} characters once it is encoded`);
  return url.href;
}

/** As they are stored. One that is `kept` may be of a module that has since been removed. */
export function checkedTypes(
  { plugs }: Call,
  types: string[] | null,
  kept: string[] | null = null,
): string | null {
  const unknown = types?.find((type) => !plugs.events.includes(type) && !kept?.includes(type));
  if (unknown === undefined) return types && JSON.stringify([...new Set(types)].sort());
  const message = `There is no event ${unknown}. GET /webhooks/events lists them.`;
  throw fieldError("invalid_input", "events", message);
}
