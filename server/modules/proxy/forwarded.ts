import {
  type CheckRequest,
  type ErrorKind,
  GatehouseError,
  moduleState,
  type Services,
} from "../../index.ts";
import { type App, settings } from "./apps.ts";

type Headers = CheckRequest["headers"];

/** The request that a proxy asks about. */
export interface Forwarded {
  app: App;
  /** The path and the query. */
  uri: string;
  method: string;
  /** Of which the visitor needs one. */
  roles: string[] | undefined;
}

const BAD_CHECK: ErrorKind = { code: "invalid_input", status: 400, message: "" };
const NOT_LISTED: ErrorKind = { code: "app_not_listed", status: 403, message: "" };

// Node joins a header that was sent twice with ", ", which none of these allows.
const FORMS = {
  "x-forwarded-proto": /^(http|ws)s?$/i,
  "x-forwarded-host": /^[^\s,]+$/,
  "x-forwarded-uri": /^\/[^ \t]*$/,
  "x-forwarded-method": /^[A-Za-z-]+$/,
};
const ROLES = /^[a-z\d][\w:.-]*(,[a-z\d][\w:.-]*)*$/i;

/** Whatever is missing or in doubt is refused, and logged for whoever set the proxy up. */
export function readForwarded(services: Services, request: CheckRequest): Forwarded {
  const { headers } = request;
  const proto = required(services, headers, "x-forwarded-proto");
  const host = required(services, headers, "x-forwarded-host");
  const uri = required(services, headers, "x-forwarded-uri");
  const method = required(services, headers, "x-forwarded-method");
  const origin = `${proto}://${host}`.toLowerCase();
  const app = settings.of(services.config).bySpelling.get(origin);
  if (!app) refuse(services, NOT_LISTED, `${origin.slice(0, 300)} is not in PROXY_APPS.`);
  return { app, uri, method, roles: rolesOf(services, request, uri) };
}

function required(services: Services, headers: Headers, name: keyof typeof FORMS): string {
  const value = headers[name];
  if (typeof value === "string" && FORMS[name].test(value)) return value;
  const fault = value ? "was sent twice, or is malformed" : "is missing";
  return refuse(services, BAD_CHECK, `The proxy's header ${name} ${fault}.`);
}

function rolesOf(
  services: Services,
  { url, params: { roles } }: CheckRequest,
  uri: string,
): string[] | undefined {
  if (url.includes("?")) warnOfRoleInQuery(services, url, uri);
  // With a slash and nothing after it, a proxy's variable for the roles was probably not set.
  if (roles === undefined && !/^[^?]*\/(\?|$)/.test(url)) return undefined;
  if (roles && ROLES.test(roles)) return roles.toLowerCase().split(",");
  return refuse(services, BAD_CHECK, "Ask /forward-auth, or /forward-auth/ROLE,ROLE.");
}

const warningsOf = moduleState(() => ({ hasWarned: false }));

/** Caddy adds the visitor's query to its check, so a query cannot be obeyed, nor refused. */
function warnOfRoleInQuery(services: Services, url: string, uri: string): void {
  const namesRole = /[?&]roles?=/i;
  if (!namesRole.test(url) || namesRole.test(uri) || warningsOf(services).hasWarned) return;
  warningsOf(services).hasWarned = true;
  services.log.warn("A check's query is ignored. To ask for a role, write /forward-auth/ROLE");
}

function refuse({ log }: Services, kind: ErrorKind, message: string): never {
  log.warn({ cause: message }, "A proxy's check was refused");
  throw new GatehouseError(kind, { message });
}

export function isRead({ method }: Forwarded): boolean {
  return method === "GET" || method === "HEAD" || method === "OPTIONS";
}

/** Its handshake is a GET, and `Upgrade` stops at the proxy. */
export function isWebSocket(headers: Headers): boolean {
  return headers["sec-websocket-version"] !== undefined;
}

/** A redirect would turn a form's POST into a GET, and hand a script a page that it cannot use. */
export function isNavigation({ method }: Forwarded, headers: Headers): boolean {
  if ((method !== "GET" && method !== "HEAD") || isWebSocket(headers)) return false;
  // Over plain http, a browser sends no Sec-Fetch headers.
  const { "sec-fetch-mode": mode, "sec-fetch-dest": target = "document", accept } = headers;
  return mode === "navigate" || (target === "document" && String(accept).includes("text/html"));
}
