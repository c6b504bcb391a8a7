import { messageOf } from "../../runtime/messages.ts";
import { toId } from "../columns/values.ts";
import { Nested, type Part } from "./nested.ts";

/** A person's account at a provider, as the module that signs in through providers takes it. */
export interface Link {
  provider: string;
  subject: string;
  email?: string;
}

/** What vendors list among the providers, though it is their own sign-in. */
const OWN = /^(auth0|email|password|credentials?|local|phone|sms|anonymous|firebase)$/;
const ALIASES: Record<string, string> = {
  "google-oauth2": "google",
  google_oauth2: "google",
  windowslive: "microsoft",
  waad: "microsoft",
  azure: "microsoft",
  "azure-ad": "microsoft",
  "microsoft-entra-id": "microsoft",
};

/** Undefined if it is no provider. */
export function providerName(given: string): string | undefined {
  const name = given.toLowerCase().replace(/^oauth_|\.com$/g, "");
  if (OWN.test(name)) return undefined;
  return Object.hasOwn(ALIASES, name) ? ALIASES[name] : name;
}

export function linkPart(provider: string, subject: unknown, email?: string): Part {
  const part = { name: provider, field: "identities" } as const;
  try {
    return { ...part, value: { provider, subject: toId(subject), ...(email && { email }) } };
  } catch (error) {
    return { ...part, value: provider, fault: messageOf(error) };
  }
}

export function linkedAccounts(value: unknown): Part[] | undefined {
  return Nested.listOf(value)?.flatMap((account) => {
    const named = account.text("provider", "identityProvider", "providerName", "providerId");
    if (!named) return account.rest();
    const provider = providerName(named);
    // Better Auth keeps the password in an account of this kind.
    if (!provider) return [account.part("password_hash", "password"), ...account.rest()];

    account.open("identity_data");
    const subject = account.take(
      ...["providerAccountId", "provider_user_id", "accountId", "rawId", "sub"],
      ...["provider_id", "uid", "user_id", "id"],
    );
    if (subject === undefined) return [{ name: provider, value: true }, ...account.rest()];
    return [
      linkPart(provider, subject, account.text("email", "email_address")),
      ...copies(account),
    ];
  });
}

/** The rest is the provider's own record of the person, which says nothing of access here. */
function copies(account: Nested): Part[] {
  const isCopy = (part: Part): boolean => /verif|profile.?data|secret|expire/i.test(part.name);
  return account.rest().map((part) => (isCopy(part) ? { name: "details", value: true } : part));
}
