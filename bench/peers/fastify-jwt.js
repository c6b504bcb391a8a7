import jwt from "@fastify/jwt";
import Fastify from "fastify";

const { SECRET, PORT } = process.env;
const server = Fastify();
await server.register(jwt, { secret: SECRET, verify: { cache: true } });
server.get(
  "/protected",
  { onRequest: (request) => request.jwtVerify() },
  async () => "Access granted!",
);
await server.listen({ port: PORT, host: "127.0.0.1" });
