import { AUDIT_EVENTS } from "../shared/audit-events.ts";
import type { Plugs } from "./auth/call.ts";
import type { NamedModule } from "./module.ts";

/** Gathers the parts of modules that the core calls. `present` includes those that are off. */
export function plugsOf(enabled: NamedModule[], present: NamedModule[] = enabled): Plugs {
  const [on, all] = [enabled.map(([, module]) => module), present.map(([, module]) => module)];
  return {
    waysIn: all.flatMap((module) =>
      module.wayIn ? { ...module.wayIn, isOn: on.includes(module) } : [],
    ),
    bearers: on.flatMap((module) => module.bearer ?? []),
    onSessionsEnded: on.flatMap((module) => module.onSessionsEnded ?? []),
    beforeUserDeleted: on.flatMap((module) => module.beforeUserDeleted ?? []),
    transfers: all.flatMap((module) => module.transfer ?? []),
    keyFamilies: on.flatMap((module) => module.keyFamilies ?? []),
    follow: on.flatMap((module) => module.follow ?? []),
    feed: on.flatMap((module) => module.feed ?? []),
    events: [AUDIT_EVENTS, ...all.map(({ events = {} }) => events)].flatMap(Object.keys),
  };
}
