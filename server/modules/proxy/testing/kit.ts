import { check, openBrowser, PAGE, SETTINGS, WIKI } from "./visitor.ts";

const COOKIE = "__Host-gatehouse_app";

export const kit = {
  setUp: async () => ({ settings: SETTINGS }),

  tokens(world) {
    const bindings = new Map();
    async function signedIn() {
      const browser = openBrowser(world.app);
      await browser.signIn((await world.person()).username);
      return browser;
    }
    const isLetIn = async (headers) => (await check(world.app, WIKI, headers)).status === 200;

    return {
      make: {
        async "hand-over"() {
          const browser = await signedIn();
          const ticket = new URL(await browser.callbackFor(`${WIKI}/`)).searchParams.get("ticket");
          bindings.set(ticket, browser.cookiesOf(WIKI));
          return ticket;
        },
        async "app's cookie"() {
          const browser = await signedIn();
          await browser.open(`${WIKI}/`);
          return browser.jars[WIKI][COOKIE];
        },
      },
      places: {
        "an app's callback": {
          takes: ["hand-over"],
          async offer(ticket) {
            const url = `${WIKI}/.gatehouse/callback?${new URLSearchParams({ ticket })}`;
            const reply = await check(world.app, url, { ...PAGE, cookie: bindings.get(ticket) });
            // Any token that it knows is answered with a redirect.
            return reply.status === 302;
          },
        },
        "/forward-auth, as the cookie": {
          takes: ["app's cookie"],
          offer: (token) => isLetIn({ cookie: `${COOKIE}=${token}` }),
        },
        "/forward-auth, as a bearer token": {
          takes: ["access token"],
          offer: (token) => isLetIn({ authorization: `Bearer ${token}` }),
        },
      },
    };
  },
};
