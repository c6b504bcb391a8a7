import {
  type Context,
  endSessions,
  findByRefreshToken,
  findSession,
  lockAccount,
  type PlainReply,
  type PlainRequest,
  transaction,
} from "../../../index.ts";
import { authenticateClient } from "../clients/authenticate.ts";
import { endOwnTokens } from "../clients/manage.ts";
import { getClient } from "../clients/store.ts";
import { invalidGrant } from "../grants/codes.ts";
import { isGrant } from "../grants/grants.ts";
import { parametersOf } from "../protocol/parameters.ts";
import { readAccessToken } from "./jwt.ts";

/** RFC 7009. Either token of a grant ends the whole of it, and one that is not valid is no error. */
export async function revoke(ctx: Context, request: PlainRequest): Promise<PlainReply> {
  const parameters = parametersOf(ctx, request).refuseRepeats();
  const client = await authenticateClient(ctx, parameters);
  const token = parameters.required("token");

  const claims = await readAccessToken(ctx, token);
  const live = await (claims
    ? findSession(ctx, claims.sid)
    : findByRefreshToken(ctx, token, isGrant));
  const owner = claims?.client_id ?? live?.session.holder;
  if (!owner) return {};
  if (owner !== client.client_id) throw invalidGrant("The token was issued to another client.");

  await transaction(ctx, async (tx) => {
    if (live) {
      await lockAccount(tx.db, live.account.id);
      await endSessions(tx, live.account.id, { only: live.session.id });
    } else if (claims) {
      const locked = await getClient(tx.db, client.id);
      if (claims.sid === locked.own_session_id) await endOwnTokens(tx, locked);
      // A grant that is over by a lifetime which was lowered may still have tokens about.
      else tx.endedSessions.push(claims.sid);
    }
  });
  return {};
}
