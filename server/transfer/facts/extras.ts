import { requiredText } from "../../../shared/fields.ts";
import { chooseLanguage } from "../../../shared/languages.ts";
import { LIMITS } from "../../../shared/limits.ts";
import { jsonObject, role, roles } from "../../../shared/users.ts";
import type { AccountFields } from "../../auth/accounts/store.ts";
import { toTime } from "../columns/times.ts";
import { isObject, type JsonObject, toId, toList, toText } from "../columns/values.ts";
import { type Link, providerName } from "../vendors/links.ts";
import { type Row, read, valid } from "./row.ts";

const externalId = requiredText(LIMITS.name);

/** The facts that do not bear on access, so that a bad one is dropped and its row still imported. */
export function readExtras(row: Row, languages: readonly string[]): Partial<AccountFields> {
  return {
    external_id: row.prefer("external_id", (value) => valid(externalId, toId(value), "id")),
    created_at: row.prefer("created_at", (value) => toTime(toText(value))),
    last_sign_in_at: row.prefer("last_sign_in_at", (value) => toTime(toText(value))),
    metadata: readData(row, "metadata"),
    profile: readData(row, "profile"),
    locale: row.prefer("locale", (value) => {
      const language = chooseLanguage([toText(value)], languages);
      if (language) return language;
      throw new Error("this installation does not have that language");
    }),
  };
}

export function readRoles(row: Row): string[] | undefined {
  const cells = row.all("roles");
  const toRoles = (value: unknown): string[] =>
    toList(value).map((name) => valid(role, name, "role"));
  const names = cells.flatMap((cell) => read(cell, toRoles));
  const [first] = cells;
  if (!first) return undefined;
  const given = read(first, () => valid(roles, [...new Set(names)], "list of roles"));
  return [...new Set(["user", ...given])].sort();
}

/** The person's accounts at providers. */
export function readLinks(row: Row): Link[] {
  const links = row.all("identities").map((cell) => row.readOrDrop(cell, (link) => link as Link));
  const add = (provider: string | undefined, subject: string | undefined): unknown =>
    provider && subject && links.push({ provider, subject });
  add("google", row.prefer("google_id", toId));
  add("github", row.prefer("github_id", toId));
  add(providerName(row.prefer("provider", toText) ?? ""), row.prefer("provider_id", toId));
  // Auth0's id of someone who came through a provider.
  for (const { value } of row.all("external_id")) {
    const [, provider, subject] = /^(google-oauth2|github)\|(\d+)$/.exec(String(value)) ?? [];
    add(provider && providerName(provider), subject);
  }
  const isSame = (a: Link | undefined, b: Link): boolean =>
    a?.provider === b.provider && a.subject === b.subject;
  return links.filter(
    (link, index): link is Link =>
      !!link && links.findIndex((other) => isSame(other, link)) === index,
  );
}

/** Several columns may feed it. One that is no object goes in under its own name. */
function readData(row: Row, field: "metadata" | "profile"): JsonObject | undefined {
  let data: JsonObject | undefined;
  for (const cell of row.all(field)) {
    const more = isObject(cell.value) ? cell.value : { [cell.column]: cell.value };
    if (Object.keys(more).some((key) => data && Object.hasOwn(data, key)))
      row.drop(cell, `in part, since another column gives the same key of the ${field}`);
    data = row.readOrDrop(cell, () => valid(jsonObject, { ...more, ...data }, field)) ?? data;
  }
  return data;
}
