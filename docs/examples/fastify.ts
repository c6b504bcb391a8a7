import { claimsOf, createVerifier, fastifyGuard } from "@gatehouse-auth/verify";
import Fastify from "fastify";

const verifier = await createVerifier(); // reads GATEHOUSE_URL
const signedIn = { onRequest: fastifyGuard(verifier) };
const staff = { onRequest: fastifyGuard(verifier, "admin", "auditor") };

await Fastify()
  .get("/hello", signedIn, async (request) => ({ hello: claimsOf(request).sub }))
  .get("/report", staff, async () => ({ sales: 42 }))
  .listen({ port: Number(process.env.PORT), host: "127.0.0.1" });
