import { expect, test } from "vitest";
import { signInRequest } from "./request.ts";

const ASKED = "&prompt=login&login_hint=ann&ui_locales=de+fr";

test("a link's wishes are read, unless they belong to an unescaped return URL", () => {
  expect(signInRequest(`?return=%2Fapp${ASKED}`)).toEqual({
    asksAgain: true,
    loginHint: "ann",
    languages: ["de", "fr"],
  });
  expect(signInRequest(`?return=/app?a=1${ASKED}`)).toEqual({
    asksAgain: false,
    loginHint: "",
    languages: [],
  });
});
