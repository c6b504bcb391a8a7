import { confirmed, id, requiredText, returnUrl, time, z } from "../../index.ts";

/** What `GET /site` says of a provider. */
export interface OfferedProvider {
  name: string;
  label: string;
  start_url: string;
}

export const identity = z
  .object({
    id,
    provider: z.string(),
    label: z.string(),
    issuer: z.string(),
    subject: z.string(),
    email: z.string().nullable().describe("As the provider last verified it"),
    is_usable: z.boolean().describe("False while the settings do not have its provider"),
    created_at: time,
    last_used_at: time.nullable(),
  })
  .meta({ id: "Identity" });
export type LinkedIdentity = z.input<typeof identity>;

export const identities = z.object({ data: z.array(identity) });

export const startQuery = z.object({ return: returnUrl, prompt: z.literal("login").optional() });

export const visit = z.object({ provider: requiredText(32).toLowerCase(), return: returnUrl });
export type Visit = z.output<typeof visit>;

export const linkRequest = confirmed.safeExtend(visit.shape);
export type LinkRequest = z.output<typeof linkRequest>;

export const unlinkRequest = confirmed.safeExtend({ id });

export const departure = z.object({ url: z.string().describe("Where to send the browser") });

export const heldConfirmation = z.object({ confirmation: z.string().nullable() });
