import de from "../../../shared/modules/providers/locales/de.json" with { type: "json" };
import en from "../../../shared/modules/providers/locales/en.json" with { type: "json" };
import es from "../../../shared/modules/providers/locales/es.json" with { type: "json" };
import fr from "../../../shared/modules/providers/locales/fr.json" with { type: "json" };
import type { OfferedProvider } from "../../../shared/modules/providers/schemas.ts";
import type { Module } from "../../index.ts";
import { urlOf } from "./protocol.ts";
import { providersRouter } from "./router.ts";
import { routes } from "./routes.ts";
import { settings } from "./settings.ts";
import { WAY } from "./sign-in.ts";
import { listIdentities, nameOfLink } from "./store.ts";
import { migrations } from "./tables.ts";
import { transfer } from "./transfer.ts";

export const providers: Module<typeof providersRouter> = {
  settings,
  isOn: (config) => settings.of(config).length > 0,
  describe: (config): { providers: OfferedProvider[] } => ({
    providers: settings
      .of(config)
      .map(({ name, label }) => ({ name, label, start_url: urlOf(config, name, "start") })),
  }),
  check: (config) =>
    settings.of(config).map(({ name, label }) => ({
      level: "ok",
      message: `${label} must list the redirect URI ${urlOf(config, name, "callback")}`,
    })),
  texts: { en, de, fr, es },
  router: providersRouter,
  routes,
  pages: [],
  migrations,
  transfer,
  wayIn: {
    kind: WAY,
    is: "method",
    list: async (call, userId) =>
      (await listIdentities(call, userId)).map((link) => ({ ...link, name: nameOfLink(link) })),
    async remove({ db }, user_id, id) {
      const links = db.deleteFrom("auth_identities");
      await links.where((eb) => eb.and({ user_id, id })).execute();
    },
  },
};
