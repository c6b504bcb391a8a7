import de from "../../../shared/modules/proxy/locales/de.json" with { type: "json" };
import en from "../../../shared/modules/proxy/locales/en.json" with { type: "json" };
import es from "../../../shared/modules/proxy/locales/es.json" with { type: "json" };
import fr from "../../../shared/modules/proxy/locales/fr.json" with { type: "json" };
import type { Module } from "../../index.ts";
import { checkApps, settings } from "./apps.ts";
import { VOUCH_PATH, vouch } from "./hand-over.ts";
import { judge } from "./judge.ts";

export const proxy: Module<undefined> = {
  settings,
  isOn: (config) => settings.of(config).all.length > 0,
  check: checkApps,
  texts: { en, de, fr, es },
  pages: [],
  routes: [{ methods: ["GET"], path: VOUCH_PATH, handle: vouch }],
  proxyChecks: [
    { path: "/forward-auth", judge },
    { path: "/forward-auth/:roles", judge },
  ],
};
