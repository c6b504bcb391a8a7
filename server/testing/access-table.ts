import { expect } from "vitest";
import { endpointsOf, operationsOf } from "../http/operations.ts";
import type { Module } from "../module.ts";
import type { TestApp } from "./app.ts";
import type { Client } from "./client.ts";

type Person = Awaited<ReturnType<TestApp["signUp"]>>;
type Reply = Awaited<ReturnType<Client["send"]>>;

/** A route, its status for each of four callers, and the body or a function that makes it. */
export type AccessRow = [
  route: string,
  signedOut: number,
  owner: number,
  other: number,
  admin: number,
  body?: unknown,
];

/** Makes a new row before each call, and returns the path's parameters. */
export type CreateRow = (given: {
  owner: Person;
  admin: Person;
  route: string;
}) => Promise<Record<string, unknown>>;

/** `PATCH` is tried as `PUT` too. */
function inFull(table: AccessRow[]): AccessRow[] {
  return table.flatMap(([route, ...rest]) =>
    [...new Set([route, route.replace("PATCH", "PUT")])].map(
      (each): AccessRow => [each.replace(" ", " /api/v1"), ...rest],
    ),
  );
}

export function expectEveryRoute(module: Module | undefined, table: AccessRow[]): void {
  const endpoints = module?.router ? operationsOf(module.router).flatMap(endpointsOf) : [];
  const listed = inFull(table).map(([route]) => route);
  expect(listed.sort()).toEqual(endpoints.map(({ method, url }) => `${method} ${url}`).sort());
}

export function settingsFor(module: Module | undefined): Record<string, string> {
  return { RATE_LIMIT: "off", ...(isForOrganizations(module) && { ORGANIZATIONS: "true" }) };
}

function isForOrganizations(module: Module | undefined): boolean {
  return module?.model?.readers === "organization";
}

/** Where the module's rows belong to organisations, `owner` and `other` hold tokens for one each. */
export async function expectAccess(
  app: TestApp,
  module: Module | undefined,
  create: CreateRow,
  table: AccessRow[],
  checkReply?: (route: string, reply: Reply) => void,
): Promise<void> {
  const arrive = async (name: string): Promise<Person> =>
    isForOrganizations(module) ? app.foundOrganization(await app.signUp(name)) : app.signUp(name);
  const [owner, other] = [await arrive("owner"), await arrive("other")];
  const admin = await app.signUpAdmin();

  for (const [route, signedOut, asOwner, asOther, asAdmin, body] of inFull(table)) {
    const [method = "", pattern = ""] = route.split(" ");
    const statuses: number[] = [];
    for (const caller of [app, owner, other, admin]) {
      const ids = await create({ owner, admin, route });
      const path = pattern.replace(/:(\w+)/g, (_, name) => String(ids[name]));
      const send = caller[method.toLowerCase() as "post"];
      const reply = await send(path, typeof body === "function" ? body(ids) : body);
      checkReply?.(route, reply);
      statuses.push(reply.status);
    }
    expect([route, ...statuses]).toEqual([route, signedOut, asOwner, asOther, asAdmin]);
  }
}
