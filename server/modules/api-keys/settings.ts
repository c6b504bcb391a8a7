import type { Makers } from "../../../shared/modules/api-keys/rules.ts";
import { type Config, moduleSettings, parsers } from "../../index.ts";

export const settings = moduleSettings((reader): { makers: Makers } => ({
  makers: reader.read("API_KEYS", parsers.allOrRoles) ?? ["admin"],
}));

export function isOn(config: Config): boolean {
  const { makers } = settings.of(config);
  return makers === "all" || makers.length > 0;
}
