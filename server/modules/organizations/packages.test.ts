import { expect, onTestFinished, test } from "vitest";
import { createClient } from "../../../client/sdk/index.ts";
import { PASSWORD, times } from "../../testing/client.ts";
import { startHttpServer } from "../../testing/http-server.ts";
import { claimsOf, createVerifier, expressGuard, inOrganization } from "../../verify/index.ts";
import { startTeams } from "./testing/team.ts";

/** Another service, whose guard wants `billing` in an organisation, and a client for each name. */
async function start() {
  const teams = await startTeams();
  const { url, env } = teams.app;
  const verifier = await createVerifier({ url, secret: env.JWT_SECRET });
  onTestFinished(verifier.close);
  const guard = expressGuard(inOrganization(verifier, "billing"));
  const service = await startHttpServer((request, response) =>
    guard(request, response, () => response.end(String(claimsOf(request).org_id))),
  );
  async function clientOf(username) {
    const auth = createClient({ url });
    onTestFinished(auth.close);
    await auth.signIn({ username, password: PASSWORD });
    return auth;
  }
  return { ...teams, verifier, service: service.url, clientOf };
}

test("the verifier's guard goes by the organisation's roles, and follows a removal", async () => {
  const { person, team, service, verifier } = await start();
  const [ann, bob] = [await person("ann", { roles: ["billing"] }), await person("bob")];
  const acme = await team(ann, [[bob, "admin", "billing"]]);
  const headersOf = ({ token }) => ({ authorization: `Bearer ${token}` });
  const status = async (holder) => (await fetch(service, { headers: headersOf(holder) })).status;
  const [anns, bobs] = [await acme.as(ann), await acme.as(bob)];
  expect([await status(ann), await status(anns), await status(bob), await status(bobs)]).toEqual([
    403, 403, 403, 200,
  ]);
  await expect(
    inOrganization(verifier).authenticate(headersOf(bobs), "admin"),
  ).rejects.toMatchObject({ code: "forbidden" });

  await ann.delete(acme.member(bob));
  await expect.poll(() => status(bobs), { timeout: 15_000 }).toBe(401);
});

test("the client package manages a team, and keeps a token for as long as it is good", async () => {
  const { mailbox, person, clientOf, service } = await start();
  const [, { id: user_id, email }] = [await person("ann"), await person("bob")];
  const [ann, bob] = [await clientOf("ann"), await clientOf("bob")];
  const { id } = await ann.createOrganization({ name: "Acme" });
  await ann.inviteMember({ id, email, roles: ["billing"] });
  await bob.acceptInvitation({ token: (await mailbox.next(email, /organisation/)).token });
  expect(await bob.listOrganizations()).toMatchObject([{ id, roles: ["billing"] }]);
  expect(await bob.listMembers({ id, search: "ann@" })).toMatchObject({
    data: [{ username: "ann" }],
  });

  await expect(bob.getOrganizationToken()).rejects.toMatchObject({ code: "invalid_use" });
  bob.switchOrganization(id);
  expect(bob.organizationId).toBe(id);
  const first = new Set([
    ...(await times(3, () => bob.getOrganizationToken())),
    await bob.getOrganizationToken(),
  ]);
  expect(first.size).toBe(1);
  expect(await (await bob.fetchInOrganization(service)).text()).toBe(String(id));
  const [refused] = first;
  const second = new Set(await times(3, () => bob.getOrganizationToken({ refused })));
  expect([second.size, second.has(refused)]).toEqual([1, false]);

  // 403 and not 401: the ended token was replaced, and the request sent again.
  await ann.setMemberRoles({ id, user_id, roles: ["member"] });
  const post = async () =>
    (await bob.fetchInOrganization(service, { method: "POST", body: "x" })).status;
  await expect.poll(post, { timeout: 15_000 }).not.toBe(200);
  expect(await post()).toBe(403);

  await ann.removeMember({ id, user_id });
  await expect.poll(() => post().catch(({ code }) => code), { timeout: 15_000 }).toBe("not_found");

  ann.switchOrganization(id);
  await ann.getOrganizationToken();
  await ann.signIn({ username: "bob", password: PASSWORD });
  expect(ann.organizationId).toBe(null);
  await expect(ann.getOrganizationToken({ id }), "the last user's token").rejects.toMatchObject({
    code: "not_found",
  });
});
