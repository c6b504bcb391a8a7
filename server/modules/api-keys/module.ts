import { API_KEY_EVENTS } from "../../../shared/modules/api-keys/events.ts";
import de from "../../../shared/modules/api-keys/locales/de.json" with { type: "json" };
import en from "../../../shared/modules/api-keys/locales/en.json" with { type: "json" };
import es from "../../../shared/modules/api-keys/locales/es.json" with { type: "json" };
import fr from "../../../shared/modules/api-keys/locales/fr.json" with { type: "json" };
import type { Module } from "../../index.ts";
import { commands } from "./commands.ts";
import { PREFIX } from "./format.ts";
import { identify } from "./identify.ts";
import { savingUses } from "./last-use.ts";
import { WAY_IN } from "./manage.ts";
import { apiKeysRouter } from "./router.ts";
import { isOn, settings } from "./settings.ts";
import { findKeys, removeKey } from "./store.ts";
import { migrations } from "./tables.ts";

export const apiKeys: Module<typeof apiKeysRouter> = {
  settings,
  isOn,
  describe: (config) => ({ makers: settings.of(config).makers }),
  texts: { en, de, fr, es },
  events: API_KEY_EVENTS,
  migrations,
  router: apiKeysRouter,
  pages: ["/api-keys", "/admin/api-keys"],
  bearer: { prefix: PREFIX, identify },
  wayIn: {
    kind: WAY_IN,
    is: "key",
    async list(call, user_id) {
      return (await findKeys(call, { user_id })).map((key) => {
        const { id, name, is_expired, created_at, last_used_at } = key;
        return { id, name, is_usable: !is_expired, created_at, last_used_at };
      });
    },
    remove: removeKey,
  },
  jobs: [savingUses],
  commands,
};
