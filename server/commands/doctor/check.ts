import type { Extensions } from "../../composition.ts";
import type { Config } from "../../config.ts";
import type { Db } from "../../db/tables.ts";
import type { Finding } from "../../module.ts";

export type { Finding };

export const ok = (message: string): Finding => ({ level: "ok", message });
export const warning = (message: string): Finding => ({ level: "warning", message });
export const fault = (message: string): Finding => ({ level: "fault", message });

/** What a check may look at. */
export interface Subject {
  config: Config;
  extensions: Extensions;
  mailTo: string | undefined;
  /** Undefined if there is no database yet. Rejects if it cannot be reached. */
  database(): Promise<Db | undefined>;
}

/** Changes nothing. An error that it throws is reported as a fault. */
export type Check = (subject: Subject) => Finding[] | Promise<Finding[]>;

export interface Section {
  title: string;
  /** If one of these settings is bad, the checks would judge its default, so they are skipped. */
  settings: string[];
  checks: Check[];
}
