import { lookup } from "node:dns/promises";
import { once } from "node:events";
import { request as httpRequest, type IncomingMessage } from "node:http";
import { request as httpsRequest } from "node:https";
import { isIP, type LookupFunction } from "node:net";
import { SECOND } from "./clock.ts";
import { type Chooser, objectionTo } from "./destinations.ts";

export interface OutboundOptions {
  /** Who chose the URL, which decides where it may lead. */
  chosenBy: Chooser;
  method?: string;
  headers?: Record<string, string>;
  body?: string;
  /** For the whole exchange. 10 seconds, unless given. */
  timeoutMs?: number;
  /** 1 MiB, unless given. */
  maxBytes?: number;
  /** Cuts a longer reply short, in place of failing. */
  truncates?: boolean;
  /** Finds a name's IP addresses. */
  resolve?(hostname: string): Promise<string[]>;
}

/**
 * Every HTTP request that Gatehouse makes. It follows no redirect, and rejects with an error whose
 * message quotes no more of the URL than its host.
 */
export async function fetchOutside(url: string | URL, options: OutboundOptions): Promise<Response> {
  const { method = "GET", body, timeoutMs = 10 * SECOND } = options;
  const target = new URL(url);
  const signal = AbortSignal.timeout(timeoutMs);
  try {
    const lookup = await Promise.race([checkedLookup(target, options), aborted(signal)]);
    const headers = { "user-agent": "Gatehouse", ...options.headers };
    const send = target.protocol === "https:" ? httpsRequest : httpRequest;
    // With no agent, since a pooled connection would skip the lookup.
    const request = send(target, { method, headers, signal, lookup, agent: false });
    // A failure after the reply has begun is reported by the reply.
    request.on("error", () => {}).end(body);
    const [reply] = (await once(request, "response", { signal })) as [IncomingMessage];
    return toResponse(reply, await readBody(reply, options));
  } catch (cause) {
    if (!signal.aborted) throw cause;
    throw new Error(`${target.host} did not answer within ${timeoutMs / SECOND} s.`);
  }
}

async function aborted(signal: AbortSignal): Promise<never> {
  await once(signal, "abort");
  throw signal.reason;
}

/** Resolves the name once, and connects only to what was judged: a second answer could differ. */
async function checkedLookup(url: URL, options: OutboundOptions): Promise<LookupFunction> {
  const { chosenBy, resolve = resolveByDns } = options;
  const refuse = (address?: string): void => {
    const objection = objectionTo(url, chosenBy, address);
    if (objection) throw new Error(`The URL at ${url.host} ${objection}.`);
  };
  refuse();
  const host = url.hostname.replace(/^\[|\]$/g, "");
  const addresses = isIP(host) ? [host] : await resolve(host);
  for (const address of addresses) refuse(address);
  const found = addresses.map((address) => ({ address, family: isIP(address) }));
  const [first] = found;
  if (!first) throw new Error(`${host} has no IP address.`);
  return (_name, { all }, done) =>
    all ? done(null, found) : done(null, first.address, first.family);
}

async function resolveByDns(hostname: string): Promise<string[]> {
  return (await lookup(hostname, { all: true })).map(({ address }) => address);
}

async function readBody(reply: IncomingMessage, options: OutboundOptions): Promise<Buffer> {
  const { maxBytes = 1024 * 1024, truncates } = options;
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of reply as AsyncIterable<Buffer>) {
    chunks.push(chunk);
    size += chunk.length;
    if (size <= maxBytes) continue;
    if (truncates) break;
    throw new Error(`The reply is larger than ${maxBytes} bytes.`);
  }
  return Buffer.concat(chunks).subarray(0, maxBytes);
}

function toResponse({ statusCode = 0, headersDistinct }: IncomingMessage, body: Buffer): Response {
  if (statusCode < 200 || statusCode > 599) throw new Error(`It answered ${statusCode}.`);
  const headers = Object.entries(headersDistinct).flatMap(([name, values = []]) =>
    values.map((value): [string, string] => [name, value]),
  );
  const mayHaveBody = ![204, 205, 304].includes(statusCode);
  return new Response(mayHaveBody ? new Uint8Array(body) : null, { status: statusCode, headers });
}
