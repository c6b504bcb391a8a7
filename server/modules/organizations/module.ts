import { ORGANIZATION_EVENTS } from "../../../shared/modules/organizations/events.ts";
import de from "../../../shared/modules/organizations/locales/de.json" with { type: "json" };
import en from "../../../shared/modules/organizations/locales/en.json" with { type: "json" };
import es from "../../../shared/modules/organizations/locales/es.json" with { type: "json" };
import fr from "../../../shared/modules/organizations/locales/fr.json" with { type: "json" };
import { DAY, HOUR, type Module, type Retention, sweep } from "../../index.ts";
import { leaveAll } from "./membership.ts";
import { organizationsRouter } from "./router.ts";
import { settings } from "./settings.ts";
import { withRoles } from "./store.ts";
import { migrations } from "./tables.ts";

const RETENTION: Retention[] = [
  { table: "auth_organization_invitations", key: "id", time: "expires_at", keepMs: 0 },
  { table: "auth_organization_mailings", key: "id", time: "created_at", keepMs: DAY },
];

export const organizations: Module<typeof organizationsRouter> = {
  settings,
  isOn: (config) => settings.of(config).isOn,
  texts: { en, de, fr, es },
  events: ORGANIZATION_EVENTS,
  migrations,
  router: organizationsRouter,
  publicProcedures: ["invitations.read", "invitations.register"],
  pages: ["/organizations", "/organizations/:id", "/admin/organizations"],
  beforeUserDeleted: leaveAll,
  jobs: [
    {
      name: "delete organisations' expired invitations",
      pauseMs: HOUR,
      run: (services, signal) => sweep(services, signal, RETENTION),
    },
  ],
  async exportUser(db, userId) {
    const memberships = await db
      .selectFrom("auth_organization_members as members")
      .innerJoin("auth_organizations", "auth_organizations.id", "organization_id")
      .select(["organization_id", "name", "roles", "members.created_at"])
      .where("user_id", "=", userId)
      .execute();
    const sent = await db
      .selectFrom("auth_organization_invitations")
      .select(["organization_id", "email", "roles", "created_at"])
      .where("invited_by", "=", userId)
      .execute();
    return { memberships: memberships.map(withRoles), invitations_sent: sent.map(withRoles) };
  },
};
