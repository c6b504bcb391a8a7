import { createUser } from "../../../auth/accounts/create.ts";
import { PASSWORD } from "../../../testing/client.ts";
import { startAppWithMail } from "../../../testing/mail-app.ts";

export const ORGANIZATIONS = "/api/v1/organizations";

/** An app with organisations on, and short ways to make people and teams. */
export async function startTeams(settings = {}, options = {}) {
  const all = { ORGANIZATIONS: "true", RATE_LIMIT: "off", ...settings };
  const started = await startAppWithMail(all, options);
  const { app, mailbox } = started;

  async function person(username, fields = {}) {
    const email = `${username}@example.com`;
    const account = { username, email, email_verified: true, password: PASSWORD, ...fields };
    await createUser(app.services, account);
    return { ...(await app.signIn(username)), email: account.email };
  }

  /** `members` are pairs of a person and roles. They are written directly, to spare the mail. */
  async function team(owner, members = [], name = "Acme") {
    const { id } = (await owner.post(ORGANIZATIONS, { name })).body;
    const path = `${ORGANIZATIONS}/${id}`;
    for (const [{ id: user_id }, ...roles] of members) {
      const row = { organization_id: id, user_id, roles: roles.sort().join(" ") };
      await app.db
        .insertInto("auth_organization_members")
        .values({ ...row, is_owner: roles.includes("owner"), created_at: new Date() })
        .execute();
    }
    return {
      id,
      path,
      member: ({ id }) => `${path}/members/${id}`,
      async roles(reader = owner) {
        const { data } = (await reader.get(`${path}/members`)).body;
        return Object.fromEntries(data.map(({ username, roles }) => [username, roles.join()]));
      },
      /** A client that holds this person's organisation token. */
      async as(member) {
        const { token } = (await member.post(`${path}/token`)).body;
        const client = app.as(token);
        return {
          ...client,
          token,
          access: async () => (await client.get("/protected")).code ?? "ok",
        };
      },
      /** Gives the token in the mail. */
      async invite(email, roles = undefined, sender = owner) {
        const { status, body, text } = await sender.post(`${path}/invitations`, { email, roles });
        if (status !== 201) throw new Error(`Expected an invitation, but got ${text}`);
        return (await mailbox.next(body.email, /organisation/)).token;
      },
    };
  }

  return { ...started, person, team };
}

export const accept = (person, token) => person.post("/api/v1/invitations/accept", { token });
