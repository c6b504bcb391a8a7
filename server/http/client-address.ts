import { type BlockList, isIP, isIPv4 } from "node:net";
import type { FastifyRequest } from "fastify";
import type { Services } from "../auth/call.ts";

/**
 * The client's address. Each proxy appends its peer to `X-Forwarded-For`, so read from the right
 * and stop at the first that is not a trusted proxy: all further left is the client's own word.
 */
export function clientAddress(request: FastifyRequest, proxies: BlockList | undefined): string {
  let address = peerAddress(request);
  if (!proxies) return address;

  const hops = String(request.headers["x-forwarded-for"] ?? "").split(",");
  while (isProxy(proxies, address)) {
    const previous = bareAddress(hops.pop() ?? "");
    if (!previous) break;
    address = previous;
  }
  return address;
}

/** Behind a proxy that is not trusted, all clients share one address and so one throttle. Says so once. */
export function watchForProxy({ config, log }: Services): (request: FastifyRequest) => void {
  let hasWarned = false;
  return (request) => {
    if (hasWarned || !request.headers["x-forwarded-for"]) return;
    const address = peerAddress(request);
    if (isProxy(config.trustedProxies, address)) return;
    hasWarned = true;
    log.warn(
      { address },
      "X-Forwarded-For was ignored. If this address is your proxy, add it to TRUST_PROXY",
    );
  };
}

function peerAddress({ socket }: FastifyRequest): string {
  return bareAddress(socket.remoteAddress ?? "") ?? "unknown";
}

function isProxy(proxies: BlockList | undefined, address: string): boolean {
  return proxies?.check(address, isIPv4(address) ? "ipv4" : "ipv6") ?? false;
}

/** Gateways add quotes, a port, brackets, a zone, or the IPv6 wrapping of an IPv4 address. */
function bareAddress(hop: string): string | undefined {
  const address = hop
    .trim()
    .toLowerCase()
    .replace(/^"(.*)"$/, "$1")
    .replace(/^\[(.*)\](:\d+)?$/, "$1")
    .replace(/^([\d.]+):\d+$/, "$1")
    .replace(/^::ffff:(?=\d+\.)|%.*$/g, "");
  return isIP(address) ? address : undefined;
}
