import Fastify from "fastify";
import { importJWK, jwtVerify } from "jose";

const key = await importJWK(JSON.parse(process.env.JWK));
const expected = { issuer: "http://localhost:8080", audience: "gatehouse", algorithms: ["RS256"] };

await Fastify()
  .get("/protected", async ({ headers }) => {
    await jwtVerify(headers.authorization.slice("Bearer ".length), key, expected);
    return "Access granted!";
  })
  .listen({ port: process.env.PORT, host: "127.0.0.1" });
