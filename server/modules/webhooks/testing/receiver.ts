import { text } from "node:stream/consumers";
import { expect } from "vitest";
import { startHttpServer } from "../../../testing/http-server.ts";

export const WEBHOOKS = "/api/v1/webhooks";

/** Notes each request. `answer` gives `[status, body, headers]`, or a promise of that, and can be replaced. */
export async function startReceiver(answer = (_request) => [204]) {
  const receiver = { answer, requests: [] };
  const http = await startHttpServer(async (incoming, response) => {
    const body = await text(incoming).catch(() => "");
    if (!body) return;
    const request = { headers: incoming.headers, body, event: JSON.parse(body) };
    receiver.requests.push(request);
    const [status, reply, headers] = await receiver.answer(request);
    response.writeHead(status, headers).end(reply);
  });
  return Object.assign(receiver, http, {
    names: () => receiver.requests.map(({ event }) => event.data.user?.username),
  });
}

/** Adds an endpoint, and gives its routes. */
export async function addWebhook(admin, url, fields = { events: ["user_created"] }) {
  const reply = await admin.post(WEBHOOKS, { url, ...fields });
  expect(reply.status, reply.text).toBe(201);
  return { ...reply.body, path: `${WEBHOOKS}/${reply.body.id}` };
}
