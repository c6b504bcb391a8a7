import { parseSetCookie } from "cookie";
import { PASSWORD } from "../../../testing/client.ts";

const REDIRECTING = /^\/oauth\//;

/**
 * Keeps cookies, and does what Gatehouse's pages would do. `next` gives the node for each request.
 * It never leaves Gatehouse: a URL that leads elsewhere is where it stops.
 */
export function openBrowser(next, username: string) {
  const jar = new Map<string, string>();
  const { publicUrl, basePath } = next().services.config;
  const pathOf = (url) =>
    String(url).startsWith(`${publicUrl}/`) ? new URL(url).pathname.slice(basePath.length) : "";

  async function send(method: string, url: string | URL, init = {}) {
    const { pathname, search } = new URL(url, publicUrl);
    const cookie = [...jar].map((pair) => pair.join("=")).join("; ");
    const headers = { cookie, ...init.headers };
    const reply = await next().send(method, pathname + search, {
      ...init,
      headers,
      redirect: "manual",
    });
    for (const { name, value } of reply.headers.getSetCookie().map((line) => parseSetCookie(line)))
      value ? jar.set(name, value) : jar.delete(name);
    return { ...reply, location: reply.headers.get("location") };
  }

  const postJson = (path: string, body: object, headers = {}) =>
    send("POST", publicUrl + path, {
      body: JSON.stringify(body),
      headers: { "content-type": "application/json", ...headers },
    });

  const resultOf = ({ body }) => (body.error ? { code: body.error.data.reason } : body.result.data);

  const browser = {
    jar,
    send,
    /** The pages that `complete` has passed through. */
    pages: [] as string[],
    signIn: async (name = username) =>
      (await postJson("/login", { username: name, password: PASSWORD, mode: "cookie" })).body,
    signOut: () => postJson("/api/v1/auth/logout", {}),
    refresh: () => postJson("/api/v1/auth/refresh", {}),
    query: async (name: string, input: object) =>
      resultOf(
        await send(
          "GET",
          `${publicUrl}/trpc/oauth.${name}?input=${encodeURIComponent(JSON.stringify(input))}`,
        ),
      ),
    mutate: async (name: string, input: object, headers = {}) =>
      resultOf(await postJson(`/trpc/oauth.${name}`, input, headers)),

    /** Follows redirects as far as a page, or the way out. `page` is empty once it has left. */
    async visit(start: string | URL) {
      let [url, reply] = [String(start), undefined];
      while (!reply && REDIRECTING.test(pathOf(url))) {
        const answer = await send("GET", url);
        if (answer.location) url = answer.location;
        else reply = answer;
      }
      const query = Object.fromEntries(new URL(url).searchParams);
      return {
        url: new URL(url),
        page: pathOf(url),
        query,
        status: reply?.status,
        text: reply?.text,
      };
    },

    /** Signs in and says yes wherever it is asked. */
    async complete(start: string | URL, { allow = true } = {}) {
      for (let url = start, steps = 0; steps < 6; steps++) {
        const stop = await browser.visit(url);
        if (!stop.page || stop.status) return stop;
        const { request, return: back } = stop.query;
        browser.pages.push(stop.page);
        if (stop.page === "/login") await browser.signIn();
        const procedure = stop.page === "/consent" ? "consent.decide" : "logout.confirm";
        url = back ?? (await browser.mutate(procedure, { request, allow })).redirect_to;
      }
      throw new Error(`The browser goes round in circles: ${browser.pages.join(" ")}`);
    },
  };
  return browser;
}
