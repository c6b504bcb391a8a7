import {
  confirmed,
  id,
  listParameters,
  requiredText,
  roles,
  time,
  timeInput,
  user,
  z,
} from "../../index.ts";
import { KEY_LIMITS } from "./rules.ts";

export const apiKey = z
  .object({
    id,
    name: z.string(),
    start: z.string().describe("The key's first characters, to recognise it by"),
    roles: z.array(z.string()).nullable().describe("Null: all the roles that its owner has"),
    is_expired: z.boolean(),
    expires_at: time.nullable(),
    last_used_at: time.nullable(),
    created_at: time,
  })
  .meta({ id: "ApiKey" });
export type ApiKey = z.output<typeof apiKey>;

export const createdKey = apiKey.extend({ key: z.string().describe("Shown only this once") });

export const keyWithOwner = apiKey.extend({
  owner: user.pick({
    id: true,
    username: true,
    email: true,
    name: true,
    service: true,
    disabled: true,
  }),
});
export type KeyWithOwner = z.output<typeof keyWithOwner>;

export const keyFields = z.object({
  name: requiredText(KEY_LIMITS.name),
  roles: roles.nullish(),
  expires_at: timeInput.nullish(),
  // A key that is wider or lasts longer than its maker believes is worse than an error.
  scopes: z.null("A key has no scopes. Narrow it with roles.").optional(),
  expires_in: z.null("Give a time, as expires_at.").optional(),
});
export type KeyFields = z.output<typeof keyFields>;

export const newKey = confirmed.safeExtend(keyFields.shape);
export type NewKey = z.output<typeof newKey>;

export const newOwnKey = newKey.safeExtend({
  user_id: z.null("For a service account's key, use POST /users/:id/api-keys.").optional(),
});
export const newServiceKey = newKey.safeExtend({ id });

const listing = listParameters("name", "last_used_at");
export const keyQuery = z.object(listing).prefault({});
export const everyKeyQuery = z.object({ ...listing, user_id: id.optional() }).prefault({});
export type KeyQuery = z.output<typeof everyKeyQuery>;
