import { decodeJwt } from "jose";
import { describe, expect, test } from "vitest";
import { GatehouseError } from "../../shared/errors.ts";
import { enableTotp } from "../testing/authenticator.ts";
import { KITS, startWorld } from "../testing/world.ts";

// Every method against every step of the gate.

const outcomeOf = ({ code, body }) => code ?? (body.token ? "signed in" : JSON.stringify(body));

describe.each(KITS.filter((kit) => kit.method).map((kit) => [kit.method.name, kit]))(
  "signing in by %s",
  (name, kit) => {
    const { method } = kit;

    async function start(settings = {}, hooks = undefined) {
      const world = await startWorld(settings, { extensions: hooks && { hooks } });
      const { own } = world.parts.find((part) => part.kit === kit);
      const person = await world.person();
      return {
        world,
        person,
        own,
        attempt: await method.equip(world, person, own),
        change: (fields) => world.admin.patch(`/api/v1/users/${person.id}`, fields),
        sessions: async () =>
          (await world.admin.get(`/api/v1/users/${person.id}/sessions`)).body.total,
      };
    }

    test("works, says how and when, and stops when the account is disabled or deleted", async () => {
      const { world, person, attempt, change } = await start({ REGISTRATION: "closed" });
      const { amr, auth_time, uid } = decodeJwt((await attempt()).body.token);
      expect([uid, amr.length > 0, amr.includes("mfa")]).toEqual([
        person.id,
        true,
        Boolean(method.isFactor),
      ]);
      expect(Math.abs(auth_time * 1000 - world.app.clock.now())).toBeLessThan(60_000);

      await change({ disabled: true });
      expect(outcomeOf(await attempt())).toMatch(
        /^(account_disabled|invalid_credentials|code_invalid)$/,
      );
      await change({ disabled: false });
      expect(outcomeOf(await attempt())).toBe("signed in");
      await world.admin.delete(`/api/v1/users/${person.id}`);
      expect(outcomeOf(await attempt())).toMatch(/invalid|unknown|registration_closed/);
    });

    test("needs a verified email address where that is required, or proves it", async () => {
      const { attempt, change } = await start({ REQUIRE_VERIFIED_EMAIL: "true" });
      await change({ email_verified: false });
      const reply = await attempt();
      expect(outcomeOf(reply)).toBe(method.provesEmail ? "signed in" : "email_unverified");
      if (method.provesEmail) expect(reply.body.user.email_verified).toBe(true);
    });

    test("is followed by the TOTP code, unless it verifies its user itself", async () => {
      const { world, person, attempt, sessions } = await start();
      const { code } = await enableTotp(person, world.app.clock.now);
      const reply = await attempt();
      expect(outcomeOf(reply)).toBe(method.isFactor ? "signed in" : "mfa_required");
      if (method.isFactor) return;
      expect(await sessions()).toBe(1);
      const done = await world.auth("mfa", { mfa_token: reply.body.mfa_token, code: code(1) });
      expect(decodeJwt(done.body.token).amr).toEqual(expect.arrayContaining(["otp", "mfa"]));
    });

    test("leads to enrolment under REQUIRE_MFA, unless it is a factor", async () => {
      const { attempt, change, sessions } = await start();
      await change({ roles: ["guarded"] });
      expect(outcomeOf(await attempt())).toBe(
        method.isFactor ? "signed in" : "mfa_enrollment_required",
      );
      expect(await sessions()).toBe(method.isFactor ? 1 : 0);
    });

    test("makes an account only while registration is open, and beforeSignUp agrees", async () => {
      const beforeSignUp = ({ email }) => email !== "unwanted@example.com";
      const open = await start({}, { beforeSignUp });
      const closed = await start({ REGISTRATION: "closed" });
      const signUp = async ({ world, own }, email) => [
        outcomeOf(await method.signUp(world, email, own)),
        (await world.admin.get(`/api/v1/users?search=${email}`)).body.total,
      ];
      expect(await signUp(open, "welcome@example.com")).toEqual(["signed in", 1]);
      expect(await signUp(open, "unwanted@example.com")).toEqual(["forbidden", 0]);
      expect(await signUp(closed, "late@example.com")).toEqual([
        expect.stringMatching(/^registration_closed$|invalid/),
        0,
      ]);
    });

    test("is refused on a node that has the method off", async () => {
      const { world, attempt } = await start();
      const others = world.methods.filter((other) => other !== name);
      // A server with no method at all does not start.
      const modules = { spare: { wayIn: { kind: "spare", is: "method", list: async () => [] } } };
      const settings = { SIGN_IN_METHODS: others.join() || "none", ...method.off };
      const node = await world.node(settings, { extensions: { modules } });
      expect(outcomeOf(await attempt(node))).toMatch(/^(method_disabled|not_found)$/);
    });

    test("leaves no session when the claims hook refuses, or a ban comes after the proof", async () => {
      let meanwhile = () => {};
      const { attempt, change, sessions } = await start(
        {},
        { claims: async () => void (await meanwhile()) },
      );
      meanwhile = () => Promise.reject(new GatehouseError("forbidden"));
      expect([outcomeOf(await attempt()), await sessions()]).toEqual(["forbidden", 1]);
      // The hook runs between the method's check and the transaction that starts the session.
      meanwhile = () => change({ disabled: true });
      expect([outcomeOf(await attempt()), await sessions()]).toEqual(["account_disabled", 0]);
    });

    test("is throttled", async () => {
      const { world, person, own } = await start({ RATE_LIMIT: "100" });
      const codes = [];
      while (codes.length < 150 && codes.at(-1) !== "rate_limited")
        codes.push((await method.fail(world, person, own)).code);
      expect(codes.at(-1)).toBe("rate_limited");
      expect(codes).not.toContain(undefined);
    });
  },
);
