import { site } from "../../shared/site.ts";
import { isSetupWaiting } from "../auth/accounts/first-admin.ts";
import { isMethodOn } from "../auth/gate/gate.ts";
import type { Appearance } from "../settings/appearance.ts";
import { refreshCookie } from "../trpc/cookie-mode.ts";
import { publicProcedure } from "../trpc/procedures.ts";

export const describeSite = publicProcedure
  .meta({
    rest: { method: "GET", path: "/site" },
    summary: "Read the settings that a client needs",
  })
  .output(site)
  .query(async ({ ctx }) => ({
    demo: ctx.config.demo,
    ...describeLook(ctx.config),
    // Pages read this to restore a session, which must not fail for want of a hint.
    setup_waiting: !ctx.config.demo && (await isSetupWaiting(ctx).catch(() => false)),
    registration: ctx.config.registration,
    password_min_length: ctx.config.passwordMinLength,
    require_verified_email: ctx.config.requireVerifiedEmail,
    sign_in_methods: ctx.config.signInMethods.filter((method) => isMethodOn(ctx, method)),
    features: ctx.moduleNames,
    modules: ctx.moduleFacts,
    cors_origins: ctx.config.corsOrigins,
    has_session: refreshCookie(ctx) !== undefined,
    cross_site: ctx.headers["sec-fetch-site"] === "cross-site",
  }));

function describeLook({ appName, appLogo, appColor, appUrl, languages }: Appearance) {
  return {
    name: appName ?? "Gatehouse",
    is_branded: appName !== undefined,
    logo: appLogo?.url ?? null,
    color: appColor ?? null,
    app_url: appUrl ?? null,
    locale: languages.fallback,
    languages: languages.codes.map((code) => ({ code, name: languages.nameOf(code) })),
  };
}
