import { initTRPC, TRPCError } from "@trpc/server";
import { fastifyTRPCPlugin } from "@trpc/server/adapters/fastify";
import Fastify from "fastify";
import { jwtVerify } from "jose";

const secret = new TextEncoder().encode(process.env.SECRET);
const t = initTRPC.context().create();

const protectedProcedure = t.procedure.use(async ({ ctx, next }) => {
  const { payload } = await jwtVerify(ctx.token, secret).catch(() => {
    throw new TRPCError({ code: "UNAUTHORIZED" });
  });
  return next({ ctx: { user: payload } });
});

const router = t.router({ protected: protectedProcedure.query(() => "Access granted!") });
const createContext = ({ req }) => ({ token: req.headers.authorization?.slice("Bearer ".length) });

await Fastify()
  .register(fastifyTRPCPlugin, { prefix: "/trpc", trpcOptions: { router, createContext } })
  .listen({ port: process.env.PORT, host: "127.0.0.1" });
