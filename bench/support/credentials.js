import { call } from "./requests.js";
import { PASSWORD, PROXIED_APP } from "./seed.js";

/** What a proxy adds when it asks about a request. */
export const FORWARDED = {
  "x-forwarded-proto": "https",
  "x-forwarded-host": new URL(PROXIED_APP).host,
  "x-forwarded-uri": "/page",
  "x-forwarded-method": "GET",
};

export async function apiKey(url, { token }) {
  return (await call(url, "/api-keys", { token, body: { name: "bench", password: PASSWORD } })).key;
}

/** Takes a signed-in browser through the hand-over. */
export async function appCookie(url, { refresh_token }) {
  const get = async (path, headers) =>
    (await fetch(url + path, { headers, redirect: "manual" })).headers;
  const cookieIn = (headers) => headers.get("set-cookie").split(";")[0];
  const nextIn = (headers) => headers.get("location").replace(/^\w+:\/\/[^/]+/, "");

  const begun = await get("/forward-auth", { ...FORWARDED, accept: "text/html" });
  const vouched = await get(nextIn(begun), { cookie: `gatehouse_refresh=${refresh_token}` });
  const callback = { ...FORWARDED, "x-forwarded-uri": nextIn(vouched), cookie: cookieIn(begun) };
  return cookieIn(await get("/forward-auth", callback));
}
