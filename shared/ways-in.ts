import { z } from "zod";
import { id, requiredText, time, wholeNumber } from "./fields.ts";

/** One thing that signs a person in: their password, a passkey, a linked provider. */
export const wayIn = z
  .object({
    kind: z.string(),
    /** Among the account's ways of this kind. */
    id: z.int(),
    name: z.string().nullable(),
    is_usable: z.boolean().describe("False while the settings have turned it off"),
    is_removable: z.boolean(),
    created_at: time.nullable(),
    last_used_at: time.nullable(),
  })
  .meta({ id: "SignInMethod" });
export type WayIn = z.input<typeof wayIn>;

export const waysIn = z.object({ data: z.array(wayIn) });

export const wayInOfUser = z.object({
  id,
  kind: requiredText(32),
  method_id: wholeNumber(0),
});
