import { z } from "zod";
import { PATHS } from "../../shared/pages.ts";
import { allModules, BUILT_IN, CAPABILITIES, capabilitiesAlone } from "../composition.ts";
import { loadConfig } from "../config.ts";
import { coreMigrations } from "../db/migrations/core.ts";
import { SEARCH_TABLES } from "../db/migrations/core-10.ts";
import { PLAIN_PATHS } from "../http/openapi/plain-routes.ts";
import { operationsOf } from "../http/operations.ts";
import { createAppRouter } from "../routers/root.ts";

const firstSegment = (path: string): string => path.replace(/^\/api\/v1/, "").split("/")[1] ?? "";

/** The tables, procedures, routes, schemas and pages of Gatehouse itself, with these samples. */
export function gatehouseNames(samples: string[]): string[] {
  const features = BUILT_IN.filter(([name, { isSample }]) => !isSample || samples.includes(name));
  // A module that is off by default leaves its name and routes to the app, but not its tables.
  const { enabled } = capabilitiesAlone(loadConfig({}, { modules: allModules() }));
  const modules = [...enabled, ...features];
  const operations = operationsOf(createAppRouter(modules));
  const stored = [...CAPABILITIES, ...features].flatMap(([, each]) => each.migrations ?? []);
  const steps = [...coreMigrations.steps, ...stored];
  const replies = z.object(Object.fromEntries(operations.map((each) => [each.name, each.output])));
  const paths = [
    ...operations.flatMap(({ meta }) => [meta.rest?.path ?? [], meta.rest?.alias ?? []].flat()),
    ...Object.keys(PLAIN_PATHS),
    ...Object.values(PATHS),
    ...modules.flatMap(([, { pages }]) => pages ?? []),
  ];
  return [
    coreMigrations.name,
    ...modules.map(([name]) => name),
    ...steps.flat().flatMap(({ createsTable }) => createsTable ?? []),
    ...SEARCH_TABLES,
    ...operations.map(({ name }) => name.replace(/\..*/, "")),
    ...Object.keys(z.toJSONSchema(replies, { unrepresentable: "any" }).$defs ?? {}),
    ...paths.map(firstSegment),
  ];
}
