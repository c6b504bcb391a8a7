import { accountsAndSessions } from "./core-1.ts";
import { recoveryAndImport } from "./core-2.ts";
import { sessionsAndTopics } from "./core-3.ts";
import { metadataAndEvents } from "./core-4.ts";
import { activityAndFailures } from "./core-5.ts";
import { languagesAndInvitations } from "./core-6.ts";
import { gateAndChildSessions } from "./core-7.ts";
import { importedAccounts } from "./core-8.ts";
import { standingOrders } from "./core-9.ts";
import { userSearch } from "./core-10.ts";
import type { Migrations } from "./schema.ts";

export const coreMigrations: Migrations = {
  name: "core",
  steps: [
    accountsAndSessions,
    recoveryAndImport,
    sessionsAndTopics,
    metadataAndEvents,
    activityAndFailures,
    languagesAndInvitations,
    gateAndChildSessions,
    importedAccounts,
    standingOrders,
    userSearch,
  ],
};
