import {
  accountsById,
  authenticate,
  CredentialCache,
  GatehouseError,
  moduleState,
  type Services,
} from "../../index.ts";
import { REMEMBERED_MS, type Visitor, visitorOf } from "./visitor.ts";

const cacheOf = moduleState(
  ({ clock, follower, revocations }) =>
    new CredentialCache<Visitor>({ clock, follower, revocations: revocations.list }),
);

/** The holder of a token that the API would take. */
export async function bearerOf(services: Services, authorization: string): Promise<Visitor> {
  // Without the cookies: Gatehouse's own open no app.
  const { id, sessionId, roles } = await authenticate(services, { authorization });
  // The roles are the token's, which may be fewer than its owner's.
  const visitor = await cacheOf(services).check(`${sessionId} ${id} ${roles}`, async () => {
    const account = (await accountsById(services.db, [id])).get(id);
    const until = services.clock() + REMEMBERED_MS;
    return account && { value: visitorOf(account, roles, "bearer"), sessionId, until };
  });
  if (!visitor) throw new GatehouseError("token_revoked");
  return visitor;
}
