import { expect, test } from "vitest";
import { operationsOf } from "../http/operations.ts";
import { startApp } from "../testing/app.ts";
import { roleProcedure, router } from "./procedures.ts";
import { createRateLimit } from "./rate-limit.ts";

test("roleProcedure admits a user with any one of its roles", async () => {
  const app = await startApp();
  const [{ id }, root] = [await app.signUp("ann"), await app.signUpAdmin()];
  const guarded = router({ report: roleProcedure("editor", "Auditor").query(() => "ok") });

  async function outcomeWith(roles) {
    await root.patch(`/api/v1/users/${id}`, { roles });
    const headers = { authorization: `Bearer ${(await app.signIn("ann")).token}` };
    const caller = guarded.createCaller({
      ...app.services,
      headers,
      rateLimit: createRateLimit("off"),
    });
    return caller.report().catch(({ cause }) => cause.code);
  }
  expect([
    await outcomeWith(["editor"]),
    await outcomeWith(["auditor", "user"]),
    await outcomeWith(["admin"]),
  ]).toEqual(["ok", "ok", "forbidden"]);
});

test("a procedure with no output schema stops the start", () => {
  expect(() => operationsOf(router({ leaky: roleProcedure("admin").query(() => ({})) }))).toThrow(
    /leaky needs an output schema/,
  );
});
