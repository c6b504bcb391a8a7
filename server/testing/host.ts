import { once } from "node:events";
import { createServer } from "node:http";
import express from "express";
import Fastify from "fastify";
import { onTestFinished } from "vitest";
import { createGatehouse } from "../library.ts";
import { accountsAt, createClient } from "./client.ts";
import { SECRET } from "./settings.ts";
import { freshStorage } from "./storage.ts";

const hello = (_request, response) => response.end("the host");

/** Ways to mount the handler. Each gives a request listener whose host answers all else itself. */
export const HOSTS = {
  "node:http": (handler) => (request, response) =>
    handler(request, response, () => hello(request, response)),
  Express: (handler) => express().use(handler, hello),
  "Express, at a path": (handler, path) =>
    express()
      .use(path || "/", handler)
      .use(hello),
  "Express, behind its body parsers": (handler) =>
    express().use(
      express.json({ limit: "5mb" }),
      express.urlencoded(),
      express.text(),
      handler,
      hello,
    ),
  "Express, behind express.raw": (handler) =>
    express().use(express.raw({ type: "*/*" }), handler, hello),
  async Fastify(handler) {
    const host = Fastify()
      .addHook("onRequest", (request, reply, done) => handler(request.raw, reply.raw, done))
      .setNotFoundHandler((_request, reply) => reply.send("the host"));
    await host.ready();
    return host.routing;
  },
};

/** The library inside a real server. Its client's paths are Gatehouse's own, and `host`'s the whole server's. */
export async function startHost({
  mount = HOSTS["node:http"],
  path = "/auth",
  settings = {},
  ...options
} = {}) {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => server.close().closeAllConnections());
  const origin = `http://127.0.0.1:${server.address().port}`;

  const logged: string[] = [];
  const storage = settings.DATA_DIR ? {} : await freshStorage();
  const env = { JWT_SECRET: SECRET, ...storage, PUBLIC_URL: origin + path, ...settings };
  const log = { write: (line) => void logged.push(line) };
  const gatehouse = await createGatehouse({ settings: env, log, ...options });
  onTestFinished(gatehouse.close);
  server.on("request", await mount(gatehouse.handler, path, gatehouse));

  const client = createClient(origin + path);
  return {
    ...client,
    ...accountsAt(client),
    gatehouse,
    host: createClient(origin),
    origin,
    url: origin + path,
    env,
    logged,
  };
}
