import { once } from "node:events";
import { request as httpRequest } from "node:http";
import { text } from "node:stream/consumers";
import { PASSWORD } from "../../../server/testing/client.ts";

/**
 * Someone signed in to Gatehouse in a browser, who allows whatever is asked. It makes the calls
 * that the pages make. e2e/modules/oauth.spec.ts uses the pages themselves.
 */
export async function signedInPerson(gatehouse, username: string, more = {}) {
  const jars = new Map();

  async function send(url: URL, method = "GET", body = undefined) {
    const jar = jars.get(url.origin) ?? new Map();
    jars.set(url.origin, jar);
    const cookie = [...jar].map((pair) => pair.join("=")).join("; ");
    const posting = body && { origin: url.origin, "content-type": "application/json" };
    // Not fetch, whose Sec-Fetch-Mode tells Apache that this is a script, which cannot sign in.
    const headers = { cookie, accept: "text/html,*/*", ...posting };
    const sent = httpRequest(url, { method, headers, agent: false }).end(JSON.stringify(body));
    const [reply] = await once(sent, "response");
    for (const line of reply.headers["set-cookie"] ?? []) {
      const [, name, value] = /^([^=]+)=([^;]*)/.exec(line);
      if (value) jar.set(name, value);
      else jar.delete(name);
    }
    return { status: reply.statusCode, headers: reply.headers, text: await text(reply) };
  }

  async function call(procedure: string, input: object) {
    const reply = await send(new URL(`/trpc/${procedure}`, gatehouse.url), "POST", input);
    if (reply.status !== 200) throw new Error(`${procedure} answered ${reply.text}`);
    return JSON.parse(reply.text).result.data;
  }

  /** Follows redirects, and stops at a page, or before a URL that begins with `until`. */
  async function open(start: string | URL, until = undefined) {
    let url = new URL(start);
    for (let step = 0; step < 15; step++) {
      if (until && url.href.startsWith(until)) return { url };
      const request = url.searchParams.get("request");
      if (url.href.startsWith(`${gatehouse.url}/consent?`)) {
        url = new URL((await call("oauth.consent.decide", { request, allow: true })).redirect_to);
        continue;
      }
      const reply = await send(url);
      if (!reply.headers.location) return { ...reply, url };
      url = new URL(reply.headers.location, url);
    }
    throw new Error(`Too many redirects, the last to ${url.origin}${url.pathname}`);
  }

  const signIn = () => call("login", { username, password: PASSWORD, mode: "cookie" });
  const { id } = await gatehouse.signUp(username, more);
  await signIn();
  return { id, call, open, signIn, peek: (url: string) => send(new URL(url)) };
}
