const succeeds = async (reply) => (await reply).status < 300;

export const kit = {
  setUp: () => ({ settings: { ORGANIZATIONS: "true" } }),

  tokens(world) {
    const { app, mailbox } = world;
    const last = {};
    let strangers = 0;

    async function found() {
      const owner = await world.person();
      const { id } = (await owner.post("/api/v1/organizations", { name: "Acme" })).body;
      return { owner, path: `/api/v1/organizations/${id}` };
    }
    async function invite(email) {
      const { owner, path } = await found();
      await owner.post(`${path}/invitations`, { email });
      return (await mailbox.next(email, /organisation/)).token;
    }

    const [toUser, toNewcomer] = [
      "organisation's invitation",
      "organisation's invitation, to a newcomer",
    ];
    return {
      make: {
        async "organisation token"() {
          const { owner, path } = await found();
          return (await owner.post(`${path}/token`)).body.token;
        },
        async [toUser]() {
          last.invitee = await world.person();
          return invite(last.invitee.email);
        },
        [toNewcomer]: () => invite(`newcomer${++strangers}@example.com`),
      },
      places: {
        "POST /invitations/accept": {
          takes: [toUser],
          offer: (token) => succeeds(last.invitee.post("/api/v1/invitations/accept", { token })),
        },
        "POST /invitations/register": {
          takes: [toNewcomer],
          offer: (token) =>
            succeeds(
              app.post("/api/v1/invitations/register", { token, password: "a long enough one" }),
            ),
        },
        "POST /invitations/read": {
          takes: [toUser, toNewcomer],
          offer: (token) => succeeds(app.post("/api/v1/invitations/read", { token })),
        },
      },
      alsoTakenAt: {
        "GET /protected": ["organisation token"],
        "a protected procedure": ["organisation token"],
        "/forward-auth, as a bearer token": ["organisation token"],
        "the access cookie": ["organisation token"],
      },
    };
  },
};
