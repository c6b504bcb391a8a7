import type { LinkRequest, Visit } from "../../../shared/modules/providers/schemas.ts";
import {
  type Account,
  announceWayIn,
  type Context,
  checkReturnUrl,
  fieldError,
  findSession,
  GatehouseError,
  type Identity,
  issueConfirmation,
  type LiveSession,
  lockAccount,
  requireConfirmed,
  requireSignIn,
  type Transaction,
  transaction,
} from "../../index.ts";
import type { Person, Provider } from "./dialects/dialect.ts";
import { failure } from "./errors.ts";
import { type Asker, beginFlow } from "./flow.ts";
import { providerNamed } from "./settings.ts";
import { WAY } from "./sign-in.ts";
import {
  addIdentity,
  findIdentity,
  IDENTITIES_PER_USER,
  listIdentities,
  nameOfLink,
} from "./store.ts";

// The visits to a provider that someone makes who is signed in already.

type SignedIn = Context & { user: Identity };

export async function beginLink(ctx: SignedIn, input: LinkRequest): Promise<string> {
  const { provider, returnTo } = readVisit(ctx, input);
  const asker = askerOf(ctx, await requireConfirmed(ctx, input));
  return beginFlow(ctx, provider, { purpose: "link", asker, returnTo });
}

export function finishLink(
  ctx: Context,
  provider: Provider,
  person: Person,
  asker: Asker,
): Promise<void> {
  return transaction(ctx, async (tx) => {
    const { account } = await requireAsker(tx, asker);
    if ((await findIdentity(tx, person))?.user_id === account.id) return;
    if ((await listIdentities(tx, account.id)).length >= IDENTITIES_PER_USER)
      throw failure("too_many_identities");
    await addIdentity(tx, account.id, provider.name, person);
    const name = nameOfLink({ ...provider, ...person });
    await announceWayIn({ ...tx, user: account }, account, { kind: WAY, name });
  });
}

export async function beginConfirmation(ctx: SignedIn, input: Visit): Promise<string> {
  const { provider, returnTo } = readVisit(ctx, input);
  const asker = askerOf(ctx, await requireSignIn(ctx));
  return beginFlow(ctx, provider, { purpose: "confirm", asker, returnTo, freshSince: ctx.clock() });
}

export function finishConfirmation(ctx: Context, person: Person, asker: Asker): Promise<string> {
  return transaction(ctx, async (tx) => {
    const live = await requireAsker(tx, asker);
    if ((await findIdentity(tx, person))?.user_id !== asker.userId)
      throw failure("identity_not_linked");
    return issueConfirmation(tx, live).confirmation;
  });
}

function readVisit({ config }: Context, input: Visit): { provider: Provider; returnTo?: string } {
  const provider = providerNamed(config, input.provider);
  if (!provider) throw fieldError("invalid_input", "provider", "There is no such provider.");
  return { provider, returnTo: checkReturnUrl(config, input.return) };
}

function askerOf({ user }: SignedIn, { account }: { account: Account }): Asker {
  return { userId: user.id, sessionId: user.sessionId, passwordVersion: account.password_version };
}

/** Minutes have passed, in which the owner may have locked a thief out. */
async function requireAsker(tx: Transaction, asker: Asker): Promise<LiveSession> {
  const account = await lockAccount(tx.db, asker.userId);
  const live = await findSession(tx, asker.sessionId);
  if (!live) throw new GatehouseError("token_revoked");
  if (account?.password_version !== asker.passwordVersion)
    throw new GatehouseError("confirmation_invalid");
  return live;
}
