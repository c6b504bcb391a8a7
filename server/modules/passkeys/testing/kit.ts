import { softwarePasskey } from "./authenticator.ts";
import { addPasskey, optionsFrom, signInWith, signUpWith } from "./flows.ts";

export const kit = {
  setUp: async () => ({ settings: {}, methods: ["passkey"], own: {} }),

  method: {
    name: "passkey",
    isFactor: true,
    provesEmail: false,
    off: {},
    async equip(world, person) {
      const passkey = await addPasskey(person);
      return (app = world.app) => signInWith(app, passkey);
    },
    signUp: (world, email) => signUpWith(world.app, softwarePasskey(), { email }),
    fail: (world) => signInWith(world.app, softwarePasskey()),
  },

  tokens(world) {
    const { app } = world;
    let holding: Promise<object>;
    /** Someone of its own, whom no other place signs out. */
    function holder() {
      holding ??= world
        .person()
        .then(async (person) => ({ person, passkey: await addPasskey(person) }));
      return holding;
    }
    let newcomers = 0;
    const challengeFrom = async (client, path, body?) =>
      (await optionsFrom(client, path, body)).challenge;
    const created = (challenge) =>
      softwarePasskey().create({ challenge, rp: { id: "localhost" }, user: {} });
    const asserted = async (challenge) =>
      (await holder()).passkey.get({ challenge, rpId: "localhost" });
    const takes = async (client, path, body) =>
      (await client.post(`/api/v1${path}`, body)).status < 300;

    return {
      make: {
        "passkey sign-in challenge": () => challengeFrom(app, "/auth/passkey"),
        "passkey sign-up challenge": () =>
          challengeFrom(app, "/auth/passkey/register", { username: `with-passkey-${newcomers++}` }),
        "passkey confirmation challenge": async () =>
          challengeFrom((await holder()).person, "/auth/confirm/passkey"),
        async "passkey addition challenge"() {
          const { person } = await holder();
          return challengeFrom(person, "/passkeys", { confirmation: person.confirmation });
        },
      },
      places: {
        "POST /auth/passkey": {
          takes: ["passkey sign-in challenge"],
          offer: async (token) => takes(app, "/auth/passkey", { response: await asserted(token) }),
        },
        "POST /auth/passkey/register": {
          takes: ["passkey sign-up challenge"],
          offer: (token) => takes(app, "/auth/passkey/register", { response: created(token) }),
        },
        "POST /auth/confirm with a passkey": {
          takes: ["passkey confirmation challenge"],
          offer: async (token) =>
            takes((await holder()).person, "/auth/confirm", { response: await asserted(token) }),
        },
        "POST /passkeys": {
          takes: ["passkey addition challenge"],
          offer: async (token) =>
            takes((await holder()).person, "/passkeys", { response: created(token) }),
        },
        "POST /auth/mfa/passkey/options": {
          takes: ["enrolment token"],
          offer: (mfa_token) => takes(app, "/auth/mfa/passkey/options", { mfa_token }),
        },
      },
      alsoTakenAt: {},
    };
  },
};
