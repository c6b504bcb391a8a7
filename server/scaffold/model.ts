import type { Field } from "./fields.ts";
import type { Layout } from "./layout.ts";
import { type Spellings, spell } from "./names.ts";

export type Access = "owner" | "signed-in" | "admin" | "organization";

/** The organisations module's table. A row that belongs to an organisation is deleted with it. */
export const ORGANIZATIONS_TABLE = "auth_organizations";

/** A feature's `model.json`: what `add-model` must know of it to relate a later model to it. */
export interface ModelFacts {
  name: string;
  plural: string;
  access: Access;
  public: boolean;
  /** The field that names a row in a picker. */
  label: string;
  belongs_to: string[];
}

export interface KnownModel extends ModelFacts {
  one: Spellings;
  many: Spellings;
  readers: "owner" | "organization" | "signed-in" | "anyone";
  /** The foreign key by which other tables name it. */
  key: string;
}

export interface NewModel extends KnownModel {
  fields: Field[];
  parents: KnownModel[];
  /** Whether each row has a `user_id`. */
  isOwned: boolean;
  /** Whether its rows count against USER_QUOTA, which release 0.1.0 does not have. */
  hasQuota: boolean;
  layout: Layout;
}

export function known(facts: ModelFacts): KnownModel {
  const one = spell(facts.name);
  const { access } = facts;
  const closed = access === "owner" || access === "organization" ? access : "signed-in";
  const readers = facts.public ? "anyone" : closed;
  return { ...facts, one, many: spell(facts.plural), readers, key: `${one.snake}_id` };
}

/** The column that keeps private rows apart, and its value in a store's function. */
export function scopeOf({ readers }: KnownModel): { column: string; value: string } | undefined {
  if (readers === "owner") return { column: "user_id", value: "call.user.id" };
  if (readers === "organization")
    return { column: "organization_id", value: "call.organization.id" };
  return undefined;
}

export function isText({ type }: Field): boolean {
  return type === "string" || type === "text";
}

export function sortableFields({ fields }: NewModel): string[] {
  return fields.filter(({ type }) => type !== "text").map(({ name }) => name);
}

const LIST_PARAMETERS = ["limit", "offset", "page", "page_size", "search", "sort"];

/** The fields that a list can be filtered by: the flags, and what an index serves. */
export function filterFields({ fields }: NewModel): Field[] {
  return fields.filter(
    ({ name, type, index, unique }) =>
      (type === "bool" || index || unique) && !LIST_PARAMETERS.includes(name),
  );
}

/** With nothing but its parents, a model is a plain join, and holds each pair once. */
export function isJoin({ fields, parents }: NewModel): boolean {
  return fields.length === 0 && parents.length > 1;
}

/** The access rule in a sentence, for a comment and for the page. */
export function describeAccess({ readers, access }: KnownModel): string {
  if (readers === "owner") return "Each is private to its owner.";
  if (readers === "organization")
    return "Each belongs to one organisation, whose members share it.";
  const writer = access === "admin" ? "an admin" : "the owner";
  return `Anyone${readers === "anyone" ? "" : " signed in"} can read these. Only ${writer} can change one.`;
}
