import { randomToken } from "../auth/secrets/random-tokens.ts";
import { codeAt, enableTotp } from "./authenticator.ts";
import { PASSWORD } from "./client.ts";

const succeeds = async (reply) => (await reply).status < 300;

/** The core's rows in the tables of sign-in methods and of token kinds. */
export const coreKit = {
  setUp: () => ({ methods: ["password"], settings: { REQUIRE_MFA: "guarded" } }),

  method: {
    name: "password",
    equip:
      (world, person) =>
      (app = world.app) =>
        app.login(person.username),
    signUp: (world, email) => world.auth("register", { email, password: PASSWORD }),
    fail: (world, person) => world.app.login(person.username, "not the password"),
  },

  tokens(world) {
    const { app, auth, mailbox, admin } = world;
    const last = {};
    const linkTo = async (email, subject) => (await mailbox.next(email, subject)).token;

    return {
      make: {
        "access token": async () => (await world.person()).token,
        "refresh token": async () => (await world.person()).refresh_token,
        async mfa_token() {
          const person = await world.person();
          last.codes = (await enableTotp(person, app.clock.now)).recovery_codes;
          return (await app.login(person.username)).body.mfa_token;
        },
        async "enrolment token"() {
          const person = await world.person();
          await admin.patch(`/api/v1/users/${person.id}`, { roles: ["guarded"] });
          const { mfa_token } = (await app.login(person.username)).body;
          last.secret = (await auth("mfa/totp/setup", { mfa_token })).body.secret;
          return mfa_token;
        },
        async confirmation() {
          last.confirmer = await world.person();
          return last.confirmer.confirmation;
        },
        "reset link": async () => world.resetToken((await world.person()).email),
        "verification link": async () => {
          const { email } = await world.person({ email_verified: false });
          await auth("send-verification", { email });
          return linkTo(email, /^Verify/);
        },
        "change link": async () => {
          const person = await world.person();
          const email = `new-${person.email}`;
          await person.post("/api/v1/auth/change-email", { email, password: PASSWORD });
          return linkTo(email, /./);
        },
        "invitation link": async () => {
          const email = `${randomToken().toLowerCase()}@example.com`;
          await admin.post("/api/v1/users/invitations", { email });
          return linkTo(email, /./);
        },
      },
      places: {
        "GET /protected": {
          takes: ["access token"],
          offer: (token) => succeeds(app.as(token).get("/protected")),
        },
        "a protected procedure": {
          takes: ["access token"],
          offer: (token) => succeeds(app.as(token).get("/trpc/users.me")),
        },
        "the access cookie": {
          takes: ["access token"],
          offer: (token) =>
            succeeds(app.with({ cookie: `gatehouse_access=${token}` }).get("/protected")),
        },
        "POST /auth/refresh": {
          takes: ["refresh token"],
          offer: (token) => succeeds(app.refresh(token)),
        },
        "POST /auth/logout, everywhere": {
          takes: ["refresh token"],
          offer: (refresh_token) => succeeds(auth("logout", { refresh_token, everywhere: true })),
        },
        "POST /auth/mfa": {
          takes: ["mfa_token"],
          offer: (mfa_token) => succeeds(auth("mfa", { mfa_token, code: last.codes[0] })),
        },
        "POST /auth/mfa/totp/setup": {
          takes: ["enrolment token"],
          offer: (mfa_token) => succeeds(auth("mfa/totp/setup", { mfa_token })),
        },
        "POST /auth/mfa/totp/enable": {
          takes: ["enrolment token"],
          offer: (mfa_token) =>
            succeeds(
              auth("mfa/totp/enable", { mfa_token, code: codeAt(last.secret, app.clock.now()) }),
            ),
        },
        "a change that needs a confirmation": {
          takes: ["confirmation"],
          offer: (confirmation) =>
            succeeds(last.confirmer.post("/api/v1/auth/totp/setup", { confirmation })),
        },
        "POST /auth/reset-password": {
          takes: ["reset link"],
          offer: (token) =>
            succeeds(auth("reset-password", { token, password: "another long one" })),
        },
        "POST /auth/verify-email": {
          takes: ["verification link", "change link"],
          offer: (token) => succeeds(auth("verify-email", { token })),
        },
        "POST /auth/accept-invitation": {
          takes: ["invitation link"],
          offer: (token) => succeeds(auth("accept-invitation", { token, password: PASSWORD })),
        },
        "POST /auth/read-link": {
          takes: ["reset link", "verification link", "change link", "invitation link"],
          offer: (token) => succeeds(auth("read-link", { token })),
        },
      },
    };
  },
};
