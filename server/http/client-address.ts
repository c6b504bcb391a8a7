import { type BlockList, isIP, isIPv4 } from "node:net";
import type { FastifyRequest } from "fastify";

/**
 * The client's address. Each proxy appends its peer to `X-Forwarded-For`, so read from the right
 * and stop at the first that is not a trusted proxy: all further left is the client's own word.
 */
export function clientAddress(request: FastifyRequest, proxies: BlockList | undefined): string {
  let address = bareAddress(request.socket.remoteAddress ?? "") ?? "unknown";
  if (!proxies) return address;

  const hops = String(request.headers["x-forwarded-for"] ?? "").split(",");
  while (proxies.check(address, isIPv4(address) ? "ipv4" : "ipv6")) {
    const previous = bareAddress(hops.pop() ?? "");
    if (!previous) break;
    address = previous;
  }
  return address;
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
