import { lendKeys } from "./keys.ts";
import { PROVIDER_SETTINGS, providerAt } from "./provider.ts";

export const kit = {
  setUp: () => ({ settings: PROVIDER_SETTINGS }),

  async tokens(world) {
    await lendKeys(world.app.services);
    const provider = providerAt([world.app]);
    const [ours, other] = [await provider.addClient(), await provider.addClient()];

    async function signedIn() {
      const browser = provider.browser((await world.person()).username);
      await browser.signIn();
      return browser;
    }
    const visitor = await signedIn();

    async function approvedDevice(client) {
      const { device_code, user_code } = (await client.post("device", {})).body;
      await (await signedIn()).mutate("device.decide", { user_code, allow: true });
      return device_code;
    }

    const kindsOf = (client, whose) => {
      const granted = (field) => async () => (await client.tokens(await signedIn()))[field];
      return {
        [`${whose}authorization code`]: async () => client.code(await signedIn()),
        [`${whose}device code`]: () => approvedDevice(client),
        [`${whose}ID token`]: granted("id_token"),
        [`${whose}OAuth access token`]: granted("access_token"),
        [`${whose}OAuth refresh token`]: granted("refresh_token"),
        [`${whose}client credentials token`]: async () =>
          (await client.post("token", { grant_type: "client_credentials" })).body.access_token,
      };
    };
    const isOk = async (reply) => (await reply).status === 200;
    const requestAt = async (url) => (await visitor.visit(url)).query.request;
    const answers = (procedure) => async (request) =>
      !(await visitor.query(procedure, { request })).code;

    return {
      make: {
        ...kindsOf(ours, ""),
        ...kindsOf(other, "another client's "),
        "client secret": async () => ours.client_secret,
        "another client's secret": async () => other.client_secret,
        "authorization request": () => requestAt(ours.urlFor()),
        "logout request": () => requestAt(`${provider.issuer}/oauth/logout`),
      },
      // biome-ignore format: a table
      places: {
        "/oauth/token, as a code": { takes: ["authorization code"], offer: (token) => isOk(ours.exchange(token)) },
        "/oauth/token, as a device code": { takes: ["device code"], offer: (token) => isOk(ours.poll(token)) },
        "/oauth/token, as a refresh token": { takes: ["OAuth refresh token"], offer: (token) => isOk(ours.refresh(token)) },
        "/oauth/token, as a secret": {
          takes: ["client secret"],
          offer: (client_secret) => isOk(ours.post("token", { grant_type: "client_credentials", client_secret })),
        },
        "/oauth/userinfo": {
          takes: ["OAuth access token", "another client's OAuth access token"],
          offer: (token) => isOk(provider.userinfo(token)),
        },
        "/oauth/introspect": {
          takes: ["OAuth access token", "OAuth refresh token", "client credentials token"],
          offer: ours.isActive,
        },
        "/oauth/authorize, as id_token_hint": {
          takes: ["ID token"],
          offer: async (id_token_hint) => (await visitor.visit(ours.urlFor({ id_token_hint }))).page === "/login",
        },
        "/oauth/logout, as id_token_hint": {
          takes: ["ID token"],
          offer: (token) => isOk(world.app.get(`/oauth/logout?client_id=${ours.client_id}&id_token_hint=${encodeURIComponent(token)}`)),
        },
        "the consent page": { takes: ["authorization request"], offer: answers("consent.get") },
        "the sign-out page": { takes: ["logout request"], offer: answers("logout.get") },
      },
    };
  },
};
