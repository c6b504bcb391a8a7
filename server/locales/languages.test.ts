import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { acceptedLanguages, chooseLanguage } from "../../shared/languages.ts";
import { CAPABILITIES } from "../composition.ts";
import { loadConfig } from "../config.ts";
import { startApp } from "../testing/app.ts";
import { ANN, startAppWithMail } from "../testing/mail-app.ts";
import { scratchFolder } from "../testing/storage.ts";
import { checkText, englishKey, flatten, placeholdersOf } from "./catalogue.ts";

const textsOf = (code) =>
  new Map([
    ...flatten(JSON.parse(readFileSync(`shared/locales/${code}.json`, "utf8"))),
    ...CAPABILITIES.flatMap(([, { texts }]) => [...flatten(texts?.[code] ?? {})]),
  ]);

function folderWith(files) {
  const folder = scratchFolder();
  for (const [name, content] of Object.entries(files)) {
    const isRaw = typeof content === "string" || Buffer.isBuffer(content);
    writeFileSync(join(folder, name), isRaw ? content : JSON.stringify(content));
  }
  return folder;
}

test.each(["de", "fr", "es"])(
  "the %s catalogue has every key and placeholder of the English one, and no more",
  (code) => {
    const [english, texts] = [textsOf("en"), textsOf(code)];
    // A singular may spell its number out.
    const outline = (all) =>
      Object.fromEntries(
        [...all].map(([key, text]) => [
          key,
          [...new Set(placeholdersOf(text))]
            .filter((name) => !(name === "count" && key.endsWith("_one")))
            .sort(),
        ]),
      );
    const shared = [...texts].filter(([key]) => english.has(key) || !english.has(englishKey(key)));
    expect(outline(shared)).toEqual(outline(english));
    for (const [key, text] of texts) expect(checkText(key, text, english)).toBe(true);
  },
);

test.each([
  ["de-AT,de;q=0.9,en;q=0.8", "de"],
  ["ja, en;q=0.1, fr-CA;q=0.5", "fr"],
  ["de;q=0, es", "es"],
  ["PT", "pt-BR"],
  ["*", undefined],
  [";;;q=x,", undefined],
])("Accept-Language: %s chooses %s", (header, code) => {
  expect(chooseLanguage(acceptedLanguages(header), ["en", "de", "fr", "es", "pt-BR"])).toBe(code);
});

test("LOCALES_DIR adds a language and overrides a text, and what it lacks falls back", async () => {
  const LOCALES_DIR = folderWith({
    "it.json": Buffer.from(
      `\uFEFF${JSON.stringify({ mail: { verify: { subject: "Conferma {{email}} per {{app}}" } } })}`,
      "utf16le",
    ),
    "de.json": { language: "Hochdeutsch", mail: { verify: { action: "Los" } }, gone: "Old" },
    "notes.txt": "Not a catalogue",
  });
  const { app, mailbox } = await startAppWithMail({
    LOCALES_DIR,
    LOCALE: "de_DE.UTF-8",
    APP_NAME: "Larkspur",
  });
  await app.signUp("ann", { email: ANN, locale: "it-IT" });
  expect((await mailbox.next(ANN, /^Conferma ann@example.com per Larkspur$/)).text).toMatch(
    /^Möchten Sie.*\nLos\s/s,
  );

  const { locale, languages } = (await app.get("/api/v1/site")).body;
  expect([locale, languages]).toEqual([
    "de",
    expect.arrayContaining([
      { code: "it", name: "italiano" },
      { code: "de", name: "Hochdeutsch" },
    ]),
  ]);
  const { body } = await app.get("/locales/de.json");
  expect([body.language, body.mail, (await app.get("/locales/..%2Fx.json")).status]).toEqual([
    "Hochdeutsch",
    undefined,
    404,
  ]);
  expect(app.logged.join()).toMatch(/de\.json has keys that nothing shows: gone/);
});

test.each([
  ["de.json", '{"mail": ', /not valid JSON/],
  ["de.json", [], /must be a JSON object/],
  ["de.json", { mail: { reset: { subject: 7 } } }, /mail\.reset\.subject must be text/],
  ["de.json", { mail: { reset: { subject: " " } } }, /mail\.reset\.subject is empty/],
  ["de.json", { mail: { reset: "Hallo" } }, /mail\.reset does not have the shape/],
  [
    "de.json",
    { mail: { reset: { body: "Hallo {{nmae}}" } } },
    /mail\.reset\.body has \{\{nmae\}\}/,
  ],
  [
    "de.json",
    { mail: { reset: { body: "Hallo {{app}" } } },
    /mail\.reset\.body has a broken placeholder/,
  ],
  ["de.json", Buffer.from('{"language": "Größe"}', "latin1"), /not valid UTF-8/],
  ["german.json", {}, /named for its language/],
])("%s with %j stops the start, naming the file and the fault", (name, content, fault) => {
  const start = () => loadConfig({ LOCALES_DIR: folderWith({ [name]: content }) });
  expect(start).toThrow(fault);
  expect(start).toThrow(new RegExp(`^LOCALES_DIR .*${name}`));
});

test("a user's language must be one that there is", async () => {
  const ann = await (await startApp()).signUp("ann");
  const choose = async (locale) => (await ann.patch("/api/v1/users/me", { locale })).body;
  expect([
    (await choose("FR-ca")).locale,
    (await choose("xx")).fields.locale,
    (await choose(null)).locale,
  ]).toEqual(["fr", expect.stringContaining("en, de"), null]);
  expect(() => loadConfig({ LOCALE: "it" })).toThrow(/^LOCALE must be one of en, de, fr, es/);
});

test("a catalogue is compressed only for a client that takes that", async () => {
  const app = await startApp();
  const encodings = { "br, gzip;q=0.5": "gzip", "gzip;q=0": null, identity: null };
  for (const [accepted, sent] of Object.entries(encodings)) {
    const reply = await app.with({ "accept-encoding": accepted }).get("/locales/de.json");
    expect([reply.headers.get("content-encoding"), reply.body.language]).toEqual([sent, "Deutsch"]);
  }
});
