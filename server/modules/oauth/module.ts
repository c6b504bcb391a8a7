import { OAUTH_EVENTS } from "../../../shared/modules/oauth/events.ts";
import de from "../../../shared/modules/oauth/locales/de.json" with { type: "json" };
import en from "../../../shared/modules/oauth/locales/en.json" with { type: "json" };
import es from "../../../shared/modules/oauth/locales/es.json" with { type: "json" };
import fr from "../../../shared/modules/oauth/locales/fr.json" with { type: "json" };
import { OAUTH_PAGES } from "../../../shared/modules/oauth/pages.ts";
import { MINUTE, type Module, sealedKeys, sweep } from "../../index.ts";
import { clientsCommand } from "./clients/command.ts";
import { announceEnds, logoutCourier } from "./flows/back-channel.ts";
import { exportConnections } from "./grants/consents.ts";
import { subjectTransfer } from "./grants/subjects.ts";
import { RETENTION } from "./retention.ts";
import { oauthRouter } from "./router.ts";
import { routes } from "./routes.ts";
import { settings } from "./settings.ts";
import { KEYS_TABLE, migrations } from "./tables.ts";
import { feedFields, followKeys, KEY_FAMILIES, maintainKeys } from "./tokens/keys.ts";

/** Gatehouse as an OpenID Connect and OAuth 2.1 provider. It does nothing until it has a client. */
export const oauth: Module<typeof oauthRouter> = {
  settings,
  describe: (config) => ({ issuer: config.publicUrl, ...settings.of(config) }),
  router: oauthRouter,
  routes,
  pages: Object.values(OAUTH_PAGES),
  commands: clientsCommand,
  texts: { en, de, fr, es },
  events: OAUTH_EVENTS,

  migrations,
  exportUser: exportConnections,
  transfer: subjectTransfer,

  keyFamilies: KEY_FAMILIES,
  sealed: [sealedKeys({ table: KEYS_TABLE })],
  follow: followKeys,
  feed: feedFields,

  onSessionsEnded: announceEnds,
  couriers: (services) => [logoutCourier(services)],
  jobs: [
    { name: "rotate the OAuth keys", pauseMs: MINUTE, run: maintainKeys },
    {
      name: "sweep OAuth's codes and clients",
      pauseMs: MINUTE,
      run: (services, signal) => sweep(services, signal, RETENTION),
    },
  ],
};
