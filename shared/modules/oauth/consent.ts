import { flag, id, listParameters, requiredText, time, z } from "../../index.ts";

/** A client, as the people who use it see it. */
export const app = z.object({
  client_id: z.string(),
  client_name: z.string(),
  is_self_registered: z.boolean(),
  /** Of a `client_id` that is a URL. Unlike the name, it cannot be made up. */
  host: z.string().nullable(),
});
export type App = z.output<typeof app>;

const question = z.object({ app, scopes: z.array(z.string()), resource: z.string().nullable() });

export const byRequest = z.object({ request: requiredText(100) });
export const consentAnswer = byRequest.extend({ allow: flag });
export const consentQuestion = question.extend({
  redirect_uri: z.string(),
  /** The redirect URI's host, or its scheme if that is an app's own. */
  destination: z.string(),
  /** Whether that is a program on the person's device, where any program could listen. */
  is_local: z.boolean(),
});
export type ConsentQuestion = z.output<typeof consentQuestion>;

export const byUserCode = z.object({ user_code: requiredText(32) });
export const deviceAnswer = byUserCode.extend({ allow: flag });
export const deviceQuestion = question.extend({ user_code: z.string() });
export type DeviceQuestion = z.output<typeof deviceQuestion>;

export const logoutQuestion = z.object({ app: app.nullable() });

export const wayOn = z.object({ redirect_to: z.string() });
export type WayOn = z.output<typeof wayOn>;

export const connectedApp = app.extend({
  id,
  scopes: z.array(z.string()),
  resources: z.array(z.string()),
  created_at: time,
  /** Null while the app holds no grant. */
  last_used_at: time.nullable(),
});
export type ConnectedApp = z.input<typeof connectedApp>;

export const connectedAppQuery = z.object(listParameters());
