import { expect, test } from "vitest";
import { DAY, hashToken, insertRow, randomToken } from "../../index.ts";
import { expectDocumented } from "../../testing/access.ts";
import { expectEveryRoute } from "../../testing/access-table.ts";
import { startApp } from "../../testing/app.ts";
import { PASSWORD } from "../../testing/client.ts";
import { organizations } from "./module.ts";
import { ORGANIZATIONS, startTeams } from "./testing/team.ts";

const CALLERS = ["nobody", "outsider", "member", "admin", "owner", "rival", "root"];
const aMember = ({ user_id }) => ({ user_id });
const aLink = ({ token }) => ({ token, password: PASSWORD });

// `rival` owns a different organisation, and `root` is a site admin. The invitation is to `outsider`.
// biome-ignore format: a table
const TABLE = [
  ["GET /organizations",                                   401, 200, 200, 200, 200, 200, 200],
  ["POST /organizations",                                  401, 201, 201, 201, 201, 201, 201, { name: "New" }],
  ["GET /organizations/:id",                               401, 404, 200, 200, 200, 404, 404],
  ["PATCH /organizations/:id",                             401, 404, 403, 200, 200, 404, 404, { name: "Renamed" }],
  ["DELETE /organizations/:id",                            401, 404, 403, 403, 204, 404, 404],
  ["POST /organizations/:id/hand-over",                    401, 404, 403, 403, 204, 404, 404, aMember],
  ["POST /organizations/:id/token",                        401, 404, 200, 200, 200, 404, 404],
  ["GET /organizations/:id/members",                       401, 404, 200, 200, 200, 404, 404],
  ["PATCH /organizations/:id/members/:user_id",            401, 404, 403, 200, 200, 404, 404, { roles: ["admin"] }],
  ["DELETE /organizations/:id/members/:user_id",           401, 404, 403, 204, 204, 404, 404],
  ["GET /organizations/:id/invitations",                   401, 404, 403, 200, 200, 404, 404],
  ["POST /organizations/:id/invitations",                  401, 404, 403, 201, 201, 404, 404, { email: "new@example.com" }],
  ["DELETE /organizations/:id/invitations/:invitation_id", 401, 404, 403, 204, 204, 404, 404],
  ["POST /invitations/read",                               200, 200, 200, 200, 200, 200, 200, aLink],
  ["POST /invitations/accept",                             401, 200, 403, 403, 403, 403, 403, aLink],
  ["POST /invitations/register",                           409, 409, 409, 409, 409, 409, 409, aLink],
  ["GET /admin/organizations",                             401, 403, 403, 403, 403, 403, 200],
  ["GET /admin/organizations/:id/members",                 401, 403, 403, 403, 403, 403, 200],
  ["POST /admin/organizations/:id/owners",                 401, 403, 403, 403, 403, 403, 204, aMember],
  ["DELETE /admin/organizations/:id",                      401, 403, 403, 403, 403, 403, 204],
];

test("the access table has every route", () => expectEveryRoute(organizations, TABLE));

test("each route admits only those whom the table says, and tells outsiders nothing", async () => {
  const { app, person, team } = await startTeams();
  const document = (await app.get("/openapi.json")).body;
  const people = { nobody: app, root: await app.signUpAdmin() };
  for (const name of ["outsider", "member", "admin", "owner", "rival", "target"])
    people[name] = await person(name);
  const { outsider, member, admin, owner, rival, target } = people;
  await team(rival);

  async function freshTeam() {
    const members = [
      [member, "member"],
      [admin, "admin"],
      [target, "member"],
    ];
    const acme = await team(owner, members);
    const token = randomToken();
    const { email } = outsider;
    // Written directly, since one address may not be mailed this often.
    const invitation_id = await insertRow(app.db, "auth_organization_invitations", {
      ...{ organization_id: acme.id, invited_by: owner.id, token_hash: hashToken(token) },
      ...{ email, email_key: email, search_text: email, roles: "member" },
      ...{ created_at: new Date(), expires_at: new Date(Date.now() + DAY) },
    });
    return { id: acme.id, user_id: target.id, token, invitation_id };
  }

  for (const [route, ...rest] of TABLE) {
    const [method, pattern] = route.split(" ");
    const [expected, body] = [rest.slice(0, CALLERS.length), rest[CALLERS.length]];
    const send = (caller, ids) =>
      people[caller][method.toLowerCase()](
        `/api/v1${pattern.replace(/:(\w+)/g, (_, name) => ids[name])}`,
        typeof body === "function" ? body(ids) : body,
      );

    const statuses = [];
    let ids = await freshTeam();
    for (const caller of CALLERS) {
      const reply = await send(caller, ids);
      statuses.push(reply.status);
      expectDocumented(document, `${method} /api/v1${pattern}`, reply);
      if (reply.status === 404)
        expect(reply.body.error, route).toBe(
          (await send(caller, { ...ids, id: 999_999 })).body.error,
        );
      if (method === "GET" || reply.status >= 300 || route.endsWith("read")) continue;
      await app.db.deleteFrom("auth_organizations").where("id", "=", ids.id).execute();
      ids = await freshTeam();
    }
    expect([route, ...statuses]).toEqual([route, ...expected]);
    await app.db.deleteFrom("auth_organizations").where("id", "=", ids.id).execute();
  }
}, 120_000);

test("one organisation's path does not reach another's member or invitation", async () => {
  const { person, team } = await startTeams();
  const [ann, bob] = [await person("ann"), await person("bob")];
  const [acme, other] = [await team(ann), await team(bob)];
  const { id } = (await bob.post(`${other.path}/invitations`, { email: "cat@example.com" })).body;

  expect((await ann.delete(`${acme.path}/invitations/${id}`)).status).toBe(404);
  expect((await ann.patch(acme.member(bob), { roles: ["member"] })).status).toBe(404);
  expect((await ann.delete(acme.member(bob))).status).toBe(404);
  expect((await ann.post(`${acme.path}/hand-over`, { user_id: bob.id })).status).toBe(404);
  expect((await ann.get(`${acme.path}/invitations`)).body.data).toEqual([]);
  expect((await ann.get(ORGANIZATIONS)).body.data).toMatchObject([
    { id: acme.id, roles: ["owner"] },
  ]);
});

test("there are no organisations unless ORGANIZATIONS is set", async () => {
  const app = await startApp();
  expect((await (await app.signUp("ann")).post(ORGANIZATIONS, { name: "Acme" })).status).toBe(404);
  expect((await app.get("/api/v1/site")).body.modules).not.toHaveProperty("organizations");
});
