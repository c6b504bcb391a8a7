import { moduleSettings, parsers } from "../../index.ts";

export const settings = moduleSettings((reader) => ({
  isOn: reader.read("ORGANIZATIONS", parsers.boolean) ?? false,
  invitationsPerDay: reader.read("ORGANIZATION_INVITATIONS", parsers.integer(1, 10_000)) ?? 50,
}));
