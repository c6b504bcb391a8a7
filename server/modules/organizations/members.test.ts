import { expect, test } from "vitest";
import { PASSWORD, tally, times } from "../../testing/client.ts";
import { accept, ORGANIZATIONS, startTeams } from "./testing/team.ts";

const deleteAccount = (person) => person.delete("/api/v1/users/me", { password: PASSWORD });

test("nobody gives or takes away more than they hold", async () => {
  const { person, team } = await startTeams();
  const [ann, bob, cat] = [await person("ann"), await person("bob"), await person("cat")];
  const acme = await team(ann, [
    [bob, "admin", "support"],
    [cat, "member"],
  ]);

  // What the owner gives cat, what bob then asks for, and the answer. Null removes her.
  for (const [before, after, status] of [
    [["member"], ["admin", "support"], 200],
    [["member"], ["owner"], 403],
    [["member"], ["billing"], 403],
    [["billing", "member"], ["member"], 403],
    [["billing", "member"], ["admin", "billing"], 200],
    [["billing"], null, 403],
    [["owner"], ["member"], 403],
    [["owner"], ["owner", "support"], 403],
    [["owner"], null, 403],
    [["admin", "support"], null, 204],
  ]) {
    await ann.patch(acme.member(cat), { roles: before });
    const reply = await (after
      ? bob.patch(acme.member(cat), { roles: after })
      : bob.delete(acme.member(cat)));
    expect([before, after, reply.status]).toEqual([before, after, status]);
    expect((await acme.roles()).cat).toBe((status === 403 ? before : after)?.join());
  }

  expect((await bob.patch(acme.member(bob), { roles: ["owner"] })).status).toBe(403);
  const [invitations, email] = [`${acme.path}/invitations`, "dan@example.com"];
  for (const roles of [["owner"], ["billing"]])
    expect((await bob.post(invitations, { email, roles })).status).toBe(403);
  const { id } = (await ann.post(invitations, { email, roles: ["owner"] })).body;
  expect((await bob.delete(`${invitations}/${id}`)).status).toBe(403);
  expect((await bob.post(invitations, { email })).status, "replacing it").toBe(403);
});

test("the only owner cannot step down, leave or be deleted, until they hand over", async () => {
  const { app, person, team } = await startTeams();
  const [ann, bob, cat] = [await person("ann"), await person("bob"), await person("cat")];
  const root = await app.signUpAdmin();
  const acme = await team(ann, [
    [bob, "billing", "member"],
    [cat, "owner"],
  ]);
  await root.patch(`/api/v1/users/${cat.id}`, { disabled: true });

  for (const reply of [
    await ann.patch(acme.member(ann), { roles: ["admin"] }),
    await ann.delete(acme.member(ann)),
    await deleteAccount(ann),
    await root.delete(`/api/v1/users/${ann.id}`),
    await ann.post(`${acme.path}/hand-over`, { user_id: cat.id }),
  ])
    expect([reply.status, reply.code, reply.body.error]).toEqual([
      409,
      "last_owner",
      expect.stringContaining("Acme"),
    ]);
  expect((await ann.post(`${acme.path}/hand-over`, { user_id: ann.id })).status).toBe(400);

  await ann.post(`${acme.path}/hand-over`, { user_id: bob.id });
  expect(await acme.roles()).toEqual({ ann: "admin", bob: "billing,owner", cat: "owner" });
  expect((await deleteAccount(ann)).status).toBe(204);
  expect(await acme.roles(bob)).toEqual({ bob: "billing,owner", cat: "owner" });
});

test("a site admin clears the way to delete an only owner, and cannot join", async () => {
  const { app, person, team } = await startTeams();
  const [ann, bob, root] = [await person("ann"), await person("bob"), await app.signUpAdmin()];
  const [shared, alone] = [await team(ann, [[bob, "member"]]), await team(ann), await team(bob)];
  const admin = "/api/v1/admin/organizations";
  expect((await root.get(`${admin}?user_id=${ann.id}&sort=id`)).body.data).toMatchObject([
    { id: shared.id, members: 2 },
    { id: alone.id, members: 1 },
  ]);

  const derived = await (await team(root)).as(root);
  expect(
    [
      (await derived.get(admin)).status,
      (await derived.post(`${admin}/${shared.id}/owners`, { user_id: bob.id })).status,
      (await derived.delete(`${admin}/${alone.id}`)).status,
    ],
    "only in person",
  ).toEqual([200, 403, 403]);

  expect((await root.post(`${admin}/${shared.id}/owners`, { user_id: root.id })).status).toBe(404);
  await root.post(`${admin}/${shared.id}/owners`, { user_id: bob.id });
  expect((await root.delete(`/api/v1/users/${ann.id}`)).code).toBe("last_owner");
  await root.delete(`${admin}/${alone.id}`);
  expect((await root.delete(`/api/v1/users/${ann.id}`)).status).toBe(204);
  expect(await shared.roles(bob)).toEqual({ bob: "owner" });
});

test("when all the owners go at once, by any way, one stays", async () => {
  const { app, person, team } = await startTeams();
  const ways = [
    (owner, acme) => owner.delete(acme.member(owner)),
    (owner, acme) => owner.patch(acme.member(owner), { roles: ["member"] }),
    deleteAccount,
  ];
  for (const [round, wayOf] of [() => 0, () => 1, () => 2, (index) => index % 3].entries()) {
    const owners = await times(4, (index) => person(`owner${round}${index}`));
    const acme = await team(
      owners[0],
      owners.slice(1).map((owner) => [owner, "owner"]),
    );
    const replies = await times(4, (index) => ways[wayOf(index)](owners[index], acme));
    expect(replies.flatMap(({ code }) => code ?? [])).toEqual(["last_owner"]);
    const members = app.db
      .selectFrom("auth_organization_members")
      .where("organization_id", "=", acme.id);
    expect(await members.select("id").where("roles", "=", "owner").execute()).toHaveLength(1);
  }
});

test("of two owners who remove each other, only the first does", async () => {
  const { person, team } = await startTeams();
  const [ann, bob] = [await person("ann"), await person("bob")];
  for (let round = 0; round < 5; round++) {
    const acme = await team(ann, [[bob, "owner"]]);
    const replies = await Promise.all([ann.delete(acme.member(bob)), bob.delete(acme.member(ann))]);
    expect(tally(replies)).toEqual({ 204: 1, 404: 1 });
  }
});

test("names and slugs are checked, and a slug is made when none is given", async () => {
  const { person } = await startTeams();
  const ann = await person("ann");
  const create = async (body) => (await ann.post(ORGANIZATIONS, body)).body;
  expect(await create({ name: " Café d'Été " })).toMatchObject({
    name: "Café d'Été",
    slug: "cafe-dete",
  });
  expect((await create({ name: "Cafe dEte" })).slug).toMatch(/^cafe-dete-[\da-f]{8}$/);
  expect((await create({ name: "東京 2030" })).slug).toBe("org-2030");
  expect(await create({ name: "A", slug: "CAFE-dete" })).toMatchObject({
    code: "conflict",
    fields: { slug: expect.any(String) },
  });
  for (const name of ["", "a".repeat(65), "two\nlines", "\u202Egnp.exe"])
    expect((await create({ name })).fields, name).toHaveProperty("name");
  for (const slug of ["12", "a b", "-a", "a".repeat(49)])
    expect((await create({ name: "A", slug })).fields, slug).toHaveProperty("slug");
  expect((await ann.get(`${ORGANIZATIONS}?search=CAFÉ`)).body.total).toBe(1);
});

test("organisations and members are refused past their limits", async () => {
  const { app, person, team } = await startTeams();
  const [ann, bob, cat] = [await person("ann"), await person("bob"), await person("cat")];
  expect(tally(await times(23, () => ann.post(ORGANIZATIONS, { name: "Many" })))).toEqual({
    201: 20,
    409: 3,
  });

  const acme = await team(bob);
  const [forAnn, forCat] = [await acme.invite(ann.email), await acme.invite(cat.email)];
  /** Copies the first row of a table, and gives the copies' ids. */
  async function copies(table, count, unique) {
    const { id: _, ...row } = await app.db.selectFrom(table).selectAll().executeTakeFirst();
    const rows = Array.from({ length: count }, (_, index) => ({
      ...row,
      ...unique(`copy${index}`),
      sort_text: "copy",
    }));
    await app.db.insertInto(table).values(rows).execute();
    return app.db.selectFrom(table).select("id").where("sort_text", "=", "copy").execute();
  }
  const join = (pairs) =>
    app.db
      .insertInto("auth_organization_members")
      .values(
        pairs.map((pair) => ({
          ...pair,
          roles: "member",
          is_owner: false,
          created_at: new Date(),
        })),
      )
      .execute();

  const others = await copies("auth_organizations", 80, (slug) => ({ slug }));
  await join(others.map(({ id }) => ({ organization_id: id, user_id: ann.id })));
  expect((await accept(ann, forAnn)).code).toBe("too_many_organizations");

  const users = await copies("users", 999, (name) => ({
    username: name,
    username_key: name,
    email_key: null,
  }));
  await join(users.map(({ id }) => ({ organization_id: acme.id, user_id: id })));
  expect((await accept(cat, forCat)).code).toBe("too_many_members");
  expect((await bob.post(`${acme.path}/invitations`, { email: "dan@example.com" })).code).toBe(
    "too_many_members",
  );
  await bob.delete(acme.member(users[0]));
  expect((await accept(cat, forCat)).status, "the refusal did not spend the link").toBe(200);
});

test("every change is an event that carries the organisation, and a user's download has theirs", async () => {
  const events = [];
  const hooks = { onEvent: (event) => void events.push(event) };
  const { person, team, allSent } = await startTeams({}, { extensions: { hooks } });
  const [ann, bob] = [await person("ann"), await person("bob")];
  const acme = await team(ann);
  await accept(bob, await acme.invite(bob.email, ["admin"]));
  await acme.invite("cat@example.com", ["member"], bob);
  const download = (await bob.get("/api/v1/users/me/export")).body.modules["core.organizations"];
  expect(download).toMatchObject({
    memberships: [{ name: "Acme", roles: ["admin"] }],
    invitations_sent: [{ email: "cat@example.com" }],
  });
  await ann.patch(acme.path, { name: "Apex" });
  await ann.patch(acme.member(bob), { roles: ["member"] });
  await deleteAccount(bob);
  await ann.delete(acme.path);
  await allSent();

  const own = events
    .filter(({ type }) => type.startsWith("organization_"))
    .sort((a, b) => a.id - b.id);
  expect(
    own.map(({ type, data }) => [
      type.slice(13),
      data.organization.id,
      data.user?.username,
      data.roles,
    ]),
  ).toEqual([
    ["created", acme.id, "ann", undefined],
    ["member_added", acme.id, "ann", ["owner"]],
    ["invitation_sent", acme.id, undefined, undefined],
    ["member_added", acme.id, "bob", ["admin"]],
    ["invitation_sent", acme.id, undefined, undefined],
    ["changed", acme.id, undefined, undefined],
    ["invitation_revoked", acme.id, undefined, undefined],
    ["roles_changed", acme.id, "bob", ["member"]],
    ["member_removed", acme.id, "bob", undefined],
    ["deleted", acme.id, undefined, undefined],
  ]);
});
