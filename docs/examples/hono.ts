import { createVerifier, requestGuard } from "@gatehouse-auth/verify";
import { serve } from "@hono/node-server";
import { Hono } from "hono";

const verifier = await createVerifier();
const signedIn = requestGuard(verifier);
const staff = requestGuard(verifier, "admin", "auditor");

const app = new Hono()
  .get("/hello", async (c) => {
    const claims = await signedIn(c.req.raw);
    return claims instanceof Response ? claims : c.json({ hello: claims.sub });
  })
  .get("/report", async (c) => {
    const claims = await staff(c.req.raw);
    return claims instanceof Response ? claims : c.json({ sales: 42 });
  });

serve({ fetch: app.fetch, port: Number(process.env.PORT), hostname: "127.0.0.1" });
