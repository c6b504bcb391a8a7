import { parseSetCookie } from "cookie";
import { PASSWORD } from "../../../testing/client.ts";

export const [WIKI, STATS] = ["https://wiki.example", "http://stats.example:3000"];
export const SETTINGS = { PROXY_APPS: `${WIKI},${STATS}` };
export const PAGE = { accept: "text/html,*/*" };

/** What a proxy does with a request for `url`. */
export function check(gatehouse, url: string, headers = {}, path = "/forward-auth") {
  const [, proto, host, uri] = /^(\w+):\/\/([^/]+)(.*)$/.exec(url);
  const all = {
    "x-forwarded-proto": proto,
    "x-forwarded-host": host,
    "x-forwarded-uri": uri || "/",
    "x-forwarded-method": "GET",
    ...headers,
  };
  const given = Object.entries(all).filter(([, value]) => value !== undefined);
  return gatehouse.send("GET", path, { headers: Object.fromEntries(given), redirect: "manual" });
}

/** A browser with a proxy in front of each app. It keeps each origin's cookies apart. */
export function openBrowser(gatehouse) {
  const home = new URL(gatehouse.services.config.publicUrl).origin;
  const jars = { [home]: {}, [WIKI]: {}, [STATS]: {} };
  const cookiesOf = (origin) =>
    Object.entries(jars[origin])
      .map((pair) => pair.join("="))
      .join("; ");

  function keep(origin, reply) {
    for (const line of reply.headers.getSetCookie()) {
      const { name, value } = parseSetCookie(line);
      jars[origin][name] = value;
    }
    return { ...reply, location: reply.headers.get("location") };
  }

  async function get(url: string, headers = PAGE, { path = undefined, node = gatehouse } = {}) {
    const { origin } = new URL(url);
    const all = { cookie: cookiesOf(origin), ...headers };
    const reply = await (origin === home
      ? node.send("GET", url.slice(home.length), { headers: all, redirect: "manual" })
      : check(node, url, all, path));
    return { ...keep(origin, reply), url };
  }

  return {
    jars,
    cookiesOf,
    get,
    async signIn(username: string) {
      const browser = gatehouse.with({ cookie: cookiesOf(home) });
      const body = { username, password: PASSWORD, mode: "cookie" };
      return keep(home, await browser.post("/login", body)).body;
    },
    /** Follows redirects, and stops at the sign-in page. */
    async open(url: string, options = {}) {
      let reply = await get(url, PAGE, options);
      for (let hops = 0; reply.location && !reply.location.includes("/login?"); hops++) {
        if (hops > 10) throw new Error("The redirects go round in a circle.");
        reply = await get(reply.location, PAGE, options);
      }
      return reply;
    },
    /** Goes as far as the callback's URL, without opening it. */
    callbackFor: async (url: string) => (await get((await get(url)).location)).location,
  };
}
