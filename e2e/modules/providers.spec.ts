import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import Provider from "oidc-provider";
import { freePort } from "../../server/runtime/free-port.ts";
import { keyPair } from "../../server/testing/key-pair.ts";
import {
  test as base,
  button,
  dialog,
  expect,
  expectAccessible,
  field,
  heading,
  link,
} from "../support/fixtures.ts";

/** A real provider, on another site than Gatehouse. Its page is ours, since its own loads fonts. */
const test = base.extend({
  // biome-ignore lint/correctness/noEmptyPattern: Playwright reads the pattern
  settings: async ({}, use) => {
    const upstream = createServer().listen(0, "127.0.0.1");
    await once(upstream, "listening");
    const [issuer, port] = [`http://127.0.0.1:${upstream.address().port}`, await freePort()];
    const client = { client_id: "gatehouse", client_secret: "a secret" };
    const provider = new Provider(issuer, {
      clients: [
        {
          ...client,
          redirect_uris: [`http://localhost:${port}/api/v1/auth/providers/corp/callback`],
          token_endpoint_auth_method: "client_secret_post",
          id_token_signed_response_alg: "ES256",
        },
      ],
      jwks: { keys: [keyPair("ES256").privateKey.export({ format: "jwk" })] },
      pkce: { required: () => true },
      claims: { email: ["email", "email_verified"], profile: ["name"] },
      features: { devInteractions: { enabled: false } },
      findAccount: (_context, sub) => ({
        accountId: sub,
        claims: () => ({ sub, email: `${sub}@corp.example`, email_verified: true }),
      }),
    });
    const handle = provider.callback();
    upstream.on("request", async (request, response) => {
      if (!request.url.startsWith("/interaction/")) return handle(request, response);
      if (request.method === "GET") {
        const form = `<link rel="icon" href="data:,"><form method="post"><input aria-label="Who" name="who"><button>Allow</button>`;
        return response.writeHead(200, { "content-type": "text/html" }).end(form);
      }
      const accountId = new URLSearchParams(await text(request)).get("who");
      if (!accountId)
        return provider.interactionFinished(request, response, { error: "access_denied" });
      const grant = new provider.Grant({ accountId, clientId: client.client_id });
      grant.addOIDCScope("openid email profile");
      const result = { login: { accountId }, consent: { grantId: await grant.save() } };
      return provider.interactionFinished(request, response, result);
    });
    await use({
      PORT: String(port),
      PROVIDER_CORP_ISSUER: issuer,
      PROVIDER_CORP_CLIENT_ID: client.client_id,
      PROVIDER_CORP_CLIENT_SECRET: client.client_secret,
    });
    upstream.close().closeAllConnections();
  },
  baseURL: ({ server }, use) => use(`http://localhost:${server.env.PORT}`),
});

test("a person signs up through a real provider, confirms there, and links and unlinks an account", async ({
  page,
  context,
  expectFailedRequests,
}) => {
  expectFailedRequests(409);
  async function answer(who) {
    await field(page, "Who").fill(who);
    await button(page, "Allow").click();
  }
  const section = page.getByRole("region", { name: "Linked accounts" });
  async function unlink(who) {
    await button(section, `Unlink Corp (${who}@corp.example)`).click();
    await button(dialog(page, "Unlink Corp?"), "Unlink").click();
  }

  await page.goto("/account");
  await link(page, "Continue with Corp").click();
  await answer("");
  await expect(page.getByRole("alert")).toContainText("cancelled or refused");
  await expectAccessible(page);

  await link(page, "Continue with Corp").click();
  await answer("ann");
  await expect(heading(page, "Account")).toBeVisible();
  await expect(section).toContainText("ann@corp.example");
  await expectAccessible(page);

  // The sign-in's own confirmation gets as far as the rule about the last way in.
  await unlink("ann");
  await expect(page.getByRole("alert")).toContainText("only way to sign in");

  // The provider still knows her, and yet must ask again.
  await context.clearCookies({ name: "gatehouse_confirmation" });
  await page.reload();
  await button(section, "Link Corp").click();
  await button(page, "Confirm with Corp").click();
  await answer("ann");
  await expect(section).toBeVisible();

  await context.clearCookies({ domain: "127.0.0.1" });
  await button(section, "Link Corp").click();
  await answer("ann2");
  await expect(section.getByRole("listitem")).toHaveCount(2);
  await unlink("ann");
  await expect(section.getByRole("listitem")).toHaveCount(1);
});
