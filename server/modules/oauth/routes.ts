import type { PlainRoute } from "../../index.ts";
import { register } from "./clients/registration.ts";
import { ENDPOINTS } from "./endpoints.ts";
import { authorize, resume } from "./flows/authorize.ts";
import { startDevice } from "./flows/device.ts";
import { logout, resumeLogout } from "./flows/logout.ts";
import { describeProvider } from "./protocol/discovery.ts";
import { forPrograms, inRfcShape, translate } from "./protocol/errors.ts";
import { type FaultTitle, faultPage } from "./protocol/notices.ts";
import { token } from "./tokens/endpoint.ts";
import { introspect } from "./tokens/introspect.ts";
import { publishedKeys } from "./tokens/keys.ts";
import { revoke } from "./tokens/revoke.ts";
import { userinfo } from "./tokens/userinfo.ts";

type Handler = PlainRoute["handle"];

/** It reads the cookies, so no other origin's script may call it (RFC 9700 section 2.6). */
function page(
  methods: PlainRoute["methods"],
  path: string,
  handle: Handler,
  title: FaultTitle,
): PlainRoute {
  return {
    methods,
    path,
    handle,
    onError: (ctx, error) => faultPage(ctx, title, translate(error)),
  };
}

/** It reads no cookie, and counts its own requests once it knows who is calling. */
function api(methods: PlainRoute["methods"], path: string, handle: Handler): PlainRoute {
  return {
    methods,
    path,
    handle: forPrograms(handle),
    onError: inRfcShape,
    isOpenToAllOrigins: true,
    unlimited: true,
  };
}

/** It is the same for everyone, and is answered from memory. */
function document(path: string, read: (ctx: Parameters<Handler>[0]) => object): PlainRoute {
  const headers = { "cache-control": "public, max-age=300" };
  const handle: Handler = async (ctx) => ({ headers, body: await read(ctx) });
  return { methods: ["GET"], path, handle, isOpenToAllOrigins: true, unlimited: true };
}

export const routes: PlainRoute[] = [
  document("/.well-known/openid-configuration", ({ config }) => describeProvider(config)),
  document("/.well-known/oauth-authorization-server", ({ config }) => describeProvider(config)),
  document(ENDPOINTS.jwks, publishedKeys),

  page(["GET", "POST"], ENDPOINTS.authorize, authorize, "cannot_sign_in"),
  page(["GET"], ENDPOINTS.resume, resume, "cannot_sign_in"),
  page(["GET", "POST"], ENDPOINTS.logout, logout, "cannot_sign_out"),
  page(["GET"], ENDPOINTS.resumeLogout, resumeLogout, "cannot_sign_out"),

  api(["POST"], ENDPOINTS.token, token),
  api(["GET", "POST"], ENDPOINTS.userinfo, userinfo),
  api(["POST"], ENDPOINTS.device, startDevice),
  api(["POST"], ENDPOINTS.revoke, revoke),
  api(["POST"], ENDPOINTS.introspect, introspect),
  api(["POST"], ENDPOINTS.register, register),
];
