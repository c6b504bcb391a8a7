import { z } from "zod";
import { id, time } from "./fields.ts";
import { listParameters } from "./paging.ts";
import { linkToken, mode } from "./sign-in.ts";
import { displayName, email, firstPassword, orBlank, roles, username } from "./users.ts";

export const invitation = z
  .object({ id, email: z.string(), roles: z.array(z.string()), created_at: time, expires_at: time })
  .meta({ id: "UserInvitation" });

export const newInvitation = z.object({ email, roles: roles.optional() });
export type NewInvitation = z.output<typeof newInvitation>;

export const invitationQuery = z.object(listParameters()).prefault({});

export const acceptance = z.object({
  token: linkToken,
  username: orBlank(username).optional(),
  name: orBlank(displayName).optional(),
  password: firstPassword,
  mode,
});
export type Acceptance = z.output<typeof acceptance>;
