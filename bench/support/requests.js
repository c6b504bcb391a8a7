import { setTimeout as sleep } from "node:timers/promises";

export const bearer = (token) => ({ authorization: `Bearer ${token}` });

/** Calls the REST API. Any reply but a success ends the section. */
export async function call(url, path, { token, body, method = body ? "POST" : "GET" } = {}) {
  const reply = await fetch(`${url}/api/v1${path}`, {
    method,
    headers: { ...(token && bearer(token)), ...(body && { "content-type": "application/json" }) },
    body: JSON.stringify(body),
  });
  if (!reply.ok) throw new Error(`${path} answered ${reply.status}: ${await reply.text()}`);
  return reply.json();
}

export async function refresh(url, grant) {
  const body = { refresh_token: grant.refresh_token };
  Object.assign(grant, await call(url, "/auth/refresh", { body }));
}

export async function isAccepted(url, token) {
  const reply = await fetch(`${url}/protected`, { headers: bearer(token) });
  await reply.arrayBuffer();
  if (!reply.ok && reply.status !== 401) throw new Error(`/protected answered ${reply.status}.`);
  return reply.ok;
}

/** Sends one request after another for at least that long, and returns the milliseconds of each. */
export async function timesOf(request, ms, { pauseMs } = {}) {
  const times = [];
  for (const end = performance.now() + ms; performance.now() < end; ) {
    const start = performance.now();
    await request();
    times.push(performance.now() - start);
    if (pauseMs) await sleep(pauseMs);
  }
  return times;
}
