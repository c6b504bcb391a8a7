import { askForCode, nextCode } from "./flows.ts";

/** No code is ever this. */
const WRONG = "00000000";

/** A whole sign-in. Whoever is sent no mail, such as a disabled account, can only guess. */
async function attempt(world, app, email: string) {
  const codesSent = () =>
    world.mailbox.received.filter((mail) => mail.to === email && /sign-in code/.test(mail.subject));
  const before = codesSent().length;
  const asked = await app.post("/api/v1/auth/code", { email });
  if (asked.status !== 202) return asked;
  await world.allSent();
  const { code } =
    codesSent().length > before ? await nextCode(world.mailbox, email) : { code: WRONG };
  return app.post("/api/v1/auth/code/verify", { email, code });
}

export const kit = {
  setUp: async () => ({ settings: {}, methods: ["mail"], own: {} }),

  method: {
    name: "mail",
    isFactor: false,
    provesEmail: true,
    off: {},
    equip:
      async (world, { email }) =>
      (app = world.app) =>
        attempt(world, app, email),
    signUp: (world, email) => attempt(world, world.app, email),
    fail: (world, { email }) => world.auth("code/verify", { email, code: WRONG }),
  },

  tokens(world) {
    let readers = 0;
    const place = (route) => ({
      takes: ["mailed sign-in link"],
      offer: async (token) => (await world.auth(route, { token })).status === 200,
    });
    return {
      make: {
        "mailed sign-in link": async () =>
          (await askForCode(world, `reader-${readers++}@example.com`)).token,
      },
      places: {
        "POST /auth/code/verify": place("code/verify"),
        "POST /auth/code/read-link": place("code/read-link"),
      },
      alsoTakenAt: {},
    };
  },
};
