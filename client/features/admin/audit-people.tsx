import type { ReactNode } from "react";
import type { AuditEntry } from "../../../shared/audit.ts";
import { UserLink } from "./user-link.tsx";

/** An account that has been deleted has no page, and only its username is left. */
export function subjectOf({ user_id, display_name, username }: AuditEntry): ReactNode {
  return user_id && display_name ? <UserLink id={user_id}>{display_name}</UserLink> : username;
}

/** Null for someone who was not signed in. */
export function actorOf({ actor_id, actor_display_name, actor, address }: AuditEntry): ReactNode {
  if (actor_id && actor_display_name)
    return <UserLink id={actor_id}>{actor_display_name}</UserLink>;
  return actor ?? (address ? null : "command line");
}
