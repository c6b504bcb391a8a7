import { auditEntry, auditQuery } from "../../shared/audit.ts";
import { pageOf } from "../../shared/paging.ts";
import { listAudit } from "../auth/audit-list.ts";
import { adminProcedure, router } from "../trpc/procedures.ts";

export const auditRouter = router({
  list: adminProcedure
    .meta({ rest: { method: "GET", path: "/audit" }, summary: "Read the audit log" })
    .input(auditQuery)
    .output(pageOf(auditEntry))
    .query(({ ctx, input }) => listAudit(ctx, input)),
});
