import type { IncomingHttpHeaders } from "node:http";
import {
  createVerifier,
  trpcErrorFormatter,
  trpcGuard,
  trpcResponseMeta,
} from "@gatehouse-auth/verify";
import { initTRPC } from "@trpc/server";
import { createHTTPServer } from "@trpc/server/adapters/standalone";

const verifier = await createVerifier();
const t = initTRPC
  .context<{ headers: IncomingHttpHeaders }>()
  .create({ errorFormatter: trpcErrorFormatter });
const signedIn = t.procedure.use(trpcGuard(verifier));
const staff = t.procedure.use(trpcGuard(verifier, "admin", "auditor"));

createHTTPServer({
  router: t.router({
    hello: signedIn.query(({ ctx }) => ({ hello: ctx.claims.sub })),
    report: staff.query(() => ({ sales: 42 })),
  }),
  createContext: ({ req }) => ({ headers: req.headers }),
  responseMeta: trpcResponseMeta,
}).listen(Number(process.env.PORT), "127.0.0.1");
