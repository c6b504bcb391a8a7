import { type MovedLink, movedLink } from "../../../shared/modules/providers/claims.ts";
import { type Config, fieldError, type Transfer, z } from "../../index.ts";
import { GITHUB } from "./dialects/github.ts";
import { GOOGLE } from "./dialects/google.ts";
import { guid, issuerOfTenant } from "./dialects/microsoft.ts";
import { providerNamed } from "./settings.ts";
import { addIdentity, findIdentity, IDENTITIES_PER_USER } from "./store.ts";

/** Version 1 of Microsoft's tokens names the same tenant at another host. */
const TENANT = /^https:\/\/(?:login\.microsoftonline\.com|sts\.windows\.net)\/([^/]+)\/(?:v2\.0)?$/;

/** The link as a sign-in will look for it, or why none ever would. */
function asSignInSeesIt(link: MovedLink): MovedLink | string {
  const { provider, subject, issuer } = link;
  if (provider === "google") {
    if (issuer && issuer !== GOOGLE && `https://${issuer}` !== GOOGLE)
      return `Google's issuer is ${GOOGLE}.`;
    if (/[@|\s]/.test(subject)) return "A Google link needs the account's `sub` and nothing else.";
    return { ...link, issuer: GOOGLE };
  }
  if (provider === "github") {
    if (issuer && !/^https:\/\/(api\.)?github\.com(\/|$)/.test(issuer))
      return `GitHub's issuer is ${GITHUB}.`;
    if (!/^[1-9]\d*$/.test(subject)) return "A GitHub link needs the account's numeric id.";
    return { ...link, issuer: GITHUB };
  }
  if (provider !== "microsoft") return link;
  const oid = guid.safeParse(subject).data;
  const tenant = guid.safeParse(TENANT.exec(issuer ?? "")?.[1]).data;
  if (!oid) return "A Microsoft link needs the account's `oid`, which is a GUID. Its `sub` is not.";
  if (issuer && !tenant) return `Microsoft's issuer is ${issuerOfTenant("TENANT_ID")}.`;
  return { ...link, subject: oid, issuer: tenant && issuerOfTenant(tenant) };
}

const links = z
  .array(
    movedLink.transform((link, context) => {
      const result = asSignInSeesIt(link);
      if (typeof result !== "string") return result;
      context.addIssue(result);
      return z.NEVER;
    }),
  )
  .max(IDENTITIES_PER_USER, `At most ${IDENTITIES_PER_USER} linked providers.`);

function issuerOf(config: Config, { provider, issuer }: MovedLink): string | undefined {
  const issuers = issuer ? [issuer] : providerNamed(config, provider)?.dialect.issuers;
  return issuers?.length === 1 ? issuers[0] : undefined;
}

function lacksIssuer({ provider }: MovedLink): string {
  return `The link to ${provider} needs an \`issuer\`, since the settings do not name exactly one.`;
}

export const transfer: Transfer = {
  key: "identities",
  schema: links,

  objection(config, data) {
    const link = (data as MovedLink[]).find((each) => !issuerOf(config, each));
    return link && lacksIssuer(link);
  },

  async export(db, userIds) {
    const byUser = new Map<number, MovedLink[]>();
    if (userIds.length === 0) return byUser;
    const rows = await db
      .selectFrom("auth_identities")
      .select(["user_id", "provider", "issuer", "subject", "email"])
      .where("user_id", "in", userIds)
      .orderBy("id")
      .execute();
    for (const { user_id, ...link } of rows)
      byUser.set(user_id, [...(byUser.get(user_id) ?? []), link]);
    return byUser;
  },

  async import(tx, userId, data) {
    for (const link of data as MovedLink[]) {
      const issuer = issuerOf(tx.config, link);
      if (!issuer) throw fieldError("invalid_input", "identities", lacksIssuer(link));
      const identity = { ...link, issuer };
      const owner = (await findIdentity(tx, identity))?.user_id;
      if (owner === undefined) await addIdentity(tx, userId, link.provider, identity);
      else if (owner !== userId) {
        const message = `Another user is linked to this account at ${link.provider}.`;
        throw fieldError("conflict", "identities", message);
      }
    }
  },
};
