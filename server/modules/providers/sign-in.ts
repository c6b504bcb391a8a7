import {
  accountsById,
  admit,
  type Context,
  GatehouseError,
  hasCode,
  type IssuedGrant,
  now,
  register,
} from "../../index.ts";
import type { Person, Provider } from "./dialects/dialect.ts";
import { failure } from "./errors.ts";
import { addIdentity, findIdentity, recordUse } from "./store.ts";

export const WAY = "provider";
const SHOWN = { method: WAY, amr: ["fed"] };

/** An account is found by the identity alone. An email address never leads to one. */
export async function signIn(
  ctx: Context,
  provider: Provider,
  person: Person,
): Promise<IssuedGrant> {
  try {
    return (await signInKnown(ctx, person)) ?? (await signUp(ctx, provider, person));
  } catch (error) {
    if (!hasCode(error, "conflict", "identity_taken")) throw error;
    // Another tab may have made the account a moment ago.
    const grant = await signInKnown(ctx, person);
    if (grant) return grant;
    throw error.fields?.email ? failure("provider_email_taken") : error;
  }
}

async function signInKnown(ctx: Context, person: Person): Promise<IssuedGrant | undefined> {
  const link = await findIdentity(ctx, person);
  const account = link && (await accountsById(ctx.db, [link.user_id])).get(link.user_id);
  if (!account) return undefined;
  return admit(ctx, {
    ...SHOWN,
    account,
    async redeem(tx) {
      const isStillLinked = (await findIdentity(tx, person))?.id === link.id;
      if (!isStillLinked) throw new GatehouseError("invalid_credentials");
      await recordUse(tx, link.id, person);
      return undefined;
    },
  });
}

async function signUp(ctx: Context, provider: Provider, person: Person): Promise<IssuedGrant> {
  const { requireVerifiedEmail, registration } = ctx.config;
  if (requireVerifiedEmail && registration === "open" && !person.email)
    throw failure("provider_email_missing");
  const locale = ctx.acceptLanguage?.split(/[,;]/, 1)[0];
  const grant = await register(
    ctx,
    { mode: "cookie", name: person.name, locale },
    {
      ...SHOWN,
      provesEmail: person.email,
      attach: (tx, { id }) => addIdentity(tx, id, provider.name, person, now(tx)),
    },
  );
  if (!grant) throw new Error("An account with no unverified address was left waiting.");
  return grant;
}
