import { parseSetCookie } from "cookie";

/** Keeps cookies, and follows no redirect. Whatever host a URL names, it is sent to `app`. */
export function openBrowser(home, standIn) {
  const jar = new Map();

  async function send(method, url, init = {}, app = home) {
    const { pathname, search } = new URL(url, home.url);
    const cookie = [...jar.values()]
      .filter(({ path }) => pathname.startsWith(path))
      .map(({ name, value }) => `${name}=${value}`)
      .join("; ");
    const headers = { cookie, ...init.headers };
    const reply = await app.send(method, pathname + search, {
      ...init,
      headers,
      redirect: "manual",
    });
    for (const set of reply.headers.getSetCookie().map((line) => parseSetCookie(line)))
      jar.set(set.name + set.path, set);
    const location = reply.headers.get("location");
    const report = Object.fromEntries(new URLSearchParams(location?.split("#")[1]));
    return { ...reply, location, report, code: reply.code ?? report.error };
  }

  const browser = {
    jar,
    get: (url, app = home) => send("GET", url, {}, app),
    post: (path, body = {}, headers = {}) =>
      send("POST", `/api/v1${path}`, {
        body: JSON.stringify(body),
        headers: { "content-type": "application/json", ...headers },
      }),
    start: (name, query = "", app = home) =>
      browser.get(`/api/v1/auth/providers/${name}/start${query}`, app),
    /** Goes to the provider and comes back. */
    visit: (url, person, app = home) => browser.get(standIn.visit(url, person), app),
    /** A whole sign-in. Resolves to the error's code and fields, or to the token and the user. */
    async signIn(name, person, app = home) {
      const started = await browser.start(name, "", app);
      const { code, report } = started.code
        ? started
        : await browser.visit(started.location, person, app);
      if (code) return { code, body: report };
      const user = (await browser.get("/api/v1/users/me", app)).body;
      return { body: { token: jar.get("gatehouse_access/").value, user } };
    },
    /** Links a provider to the account of a grant. */
    async link({ token, confirmation }, provider, person) {
      const authorization = `Bearer ${token}`;
      const begun = await browser.post(
        "/identities",
        { provider, confirmation },
        { authorization },
      );
      return begun.code ? begun : browser.visit(begun.body.url, person);
    },
  };
  return browser;
}

/** Someone whose ID token has a verified email address. */
export function someone(sub: string, email = `${sub}@example.com`, more = {}) {
  return { claims: { sub, email, email_verified: true, ...more } };
}
