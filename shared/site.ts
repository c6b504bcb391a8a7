import { z } from "zod";

/** What a client needs to know of the settings before anyone signs in. */
export const site = z.object({
  demo: z.boolean(),
  name: z.string(),
  /** Whether the name is the operator's. */
  is_branded: z.boolean(),
  /** A URL, relative to PUBLIC_URL. */
  logo: z.string().nullable(),
  color: z.string().nullable(),
  app_url: z.string().nullable(),
  /** The language for whoever wants none of these. */
  locale: z.string(),
  languages: z.array(z.object({ code: z.string(), name: z.string() })),
  /** Whether the first admin has yet to be made. */
  setup_waiting: z.boolean(),
  registration: z.enum(["open", "closed"]),
  password_min_length: z.int(),
  require_verified_email: z.boolean(),
  sign_in_methods: z.array(z.string()),
  features: z.array(z.string()),
  /** Gatehouse's own modules that are on, each with what its pages need to know. */
  modules: z.record(z.string(), z.record(z.string(), z.unknown())),
  /** The other origins that may use the cookies, and that sign-in may return to. */
  cors_origins: z.array(z.string()),
  /** Whether the request carried a refresh cookie, which a page cannot see for itself. */
  has_session: z.boolean(),
  /** Whether the browser says that the page is on another site, from which it sends no cookie. */
  cross_site: z.boolean(),
});
export type Site = z.output<typeof site>;
