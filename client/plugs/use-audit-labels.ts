import { useQuery } from "@tanstack/react-query";
import { AUDIT_EVENTS } from "../../shared/audit-events.ts";
import { useModules } from "./use-modules.ts";

/** How the console words each event, of the core and of the modules that are on. */
export function useAuditLabels(): Record<string, string> {
  const modules = useModules();
  const { data = [] } = useQuery({
    queryKey: ["audit labels"],
    queryFn: () => Promise.all(modules.map(({ auditEvents }) => auditEvents?.())),
    staleTime: "static",
  });
  return Object.assign({}, AUDIT_EVENTS, ...data);
}
