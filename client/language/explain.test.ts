import { expect, test } from "vitest";
import { startApp } from "../../server/testing/app.ts";
import { enableTotp } from "../../server/testing/authenticator.ts";
import { PASSWORD } from "../../server/testing/client.ts";
import { ERRORS, GatehouseError } from "../../shared/errors.ts";
import { FAULTS } from "../../shared/faults.ts";
import german from "../../shared/locales/de.json" with { type: "json" };
import { cookieBlocked, originNotAllowed, signedOut } from "../sdk/error.ts";
import { explain, explainCode } from "./explain.ts";
import { createTexts } from "./texts.ts";

const texts = createTexts("Larkspur", "de", german);
const shown = ({ body: { code, error, fields = {} } }) =>
  explain(texts, code, { message: error, fields });

const isFromCatalogue = (message) =>
  Object.values({ ...german.errors, ...german.faults })
    .map((text) => text.replace("{{app}}", "Larkspur"))
    .includes(message.replace(/\d+/, "{{limit}}"));

test("whatever is typed into a customer's form, the refusal is German on the page and English in the API", async () => {
  const app = await startApp();
  const ann = await app.signUp("ann", { email: "ann@example.com" });
  const { recovery_codes } = await enableTotp(ann);
  const signIn = { username: "ann", password: PASSWORD };
  const forms = [
    ["/auth/login", { ...signIn, code: "000000" }],
    ["/auth/register", { ...signIn, email: "bob@example.com", name: "Bob" }],
    ["/auth/register", { ...signIn, username: "bob", email: "ann@example.com" }],
    ["/auth/forgot-password", { email: "" }],
    ["/auth/reset-password", { token: "spent", password: PASSWORD }],
    ["/auth/accept-invitation", { ...signIn, token: "spent", name: "Bob" }],
    ["/auth/correct-email", { ...signIn, new_email: "bob@example.com" }],
    ["/auth/change-email", { email: "bob@example.com", password: "wrong" }],
    ["/auth/totp/setup", { password: PASSWORD }],
    ["/auth/totp/disable", { password: "wrong", code: recovery_codes[0] }],
  ];
  const typos = ["", "a b", "password123", "\0", "\ud800", `a${"\u0301".repeat(40)}`];
  const long = ["x".repeat(2000), "x".repeat(17_000)];

  const seen = new Set();
  const client = ann.with({ "accept-language": "de" });
  for (const [path, form] of forms) {
    const edits = Object.keys(form).flatMap((field) =>
      [...typos, ...long].map((typo) => ({ [field]: typo })),
    );
    for (const edit of [{}, ...edits]) {
      const reply = await client.post(`/api/v1${path}`, { ...form, ...edit });
      if (reply.status < 400) continue;
      const { message, fields } = shown(reply);
      for (const text of reply.body.fields ? Object.values(fields) : [message]) {
        expect(isFromCatalogue(text), `${path}: ${text}`).toBe(true);
        expect(reply.text).not.toContain(text);
        seen.add(text);
      }
    }
  }
  const { faults, errors } = german;
  expect([...seen]).toEqual(
    expect.arrayContaining([
      "Verwenden Sie mindestens 8 Zeichen.",
      "Höchstens 64 Zeichen sind erlaubt.",
      faults.password_common,
      faults.username_taken,
      faults.email_taken,
      faults.too_many_failures,
      errors.mfa_invalid,
    ]),
  );
});

test("every error code and every fault has a text", () => {
  const errors = [
    ...Object.keys(ERRORS).map((code) => new GatehouseError(code)),
    ...Object.values(FAULTS).map((text) => ({
      code: "invalid_input",
      message: text.replace("{{limit}}", "12"),
    })),
    { code: "quota_exceeded", message: "This would pass your quota of 1 MB for posts." },
  ];
  const said = errors.map(({ code, message }) => explain(texts, code, { message, fields: {} }));
  expect(said.filter(({ message }) => !isFromCatalogue(message))).toEqual([]);
});

test("the client package's advice to developers is not shown to customers", ({
  onTestFinished,
}) => {
  globalThis.location = new URL("https://app.example.com");
  onTestFinished(() => void delete globalThis.location);
  for (const error of [cookieBlocked("/auth"), originNotAllowed("/auth"), signedOut()]) {
    const { message } = explain(createTexts("Larkspur"), error.code, error);
    expect(message).not.toMatch(/gatehouse|CORS|createClient|errors\./i);
  }
});

test("a hook's own refusal is shown as it was written", async () => {
  const message = "Nur für Mitarbeitende.";
  const beforeSignUp = () => {
    throw new GatehouseError("forbidden", { message });
  };
  const app = await startApp({}, { extensions: { hooks: { beforeSignUp } } });
  const reply = await app.post("/api/v1/auth/register", { username: "ann", password: PASSWORD });
  expect(shown(reply).message).toBe(message);
});

test("a module's code is worded from the merged catalogue, and a stranger's is never shown", () => {
  const merged = createTexts("Larkspur", "de", {
    ...german,
    errors: { ...german.errors, key_limit: "Zu viele." },
  });
  const said = (code) => explain(merged, code, { message: "Too many.", fields: {} }).message;
  expect(["key_limit", "unknown"].map(said)).toEqual(["Zu viele.", "Too many."]);
  expect(explainCode(merged, "key_limit")).toBe("Zu viele.");
  for (const code of ["", "Call 555 0100", "invalidField", "constructor", "__proto__"]) {
    expect(explainCode(merged, code)).toBe(german.signIn.failed);
  }
});

test("a name that looks like a placeholder stays text", () => {
  const name = "{{app}} $t(common.save) $& <b>";
  expect(texts.t("invitation.signedIn", { name })).toContain(`als ${name} angemeldet`);
});
