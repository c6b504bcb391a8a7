import ipaddr from "ipaddr.js";

/** An admin's apps may well be on a private network. A stranger's are not. */
export type Chooser = "admin" | "stranger";

type Address = ipaddr.IPv4 | ipaddr.IPv6;

/** Clouds serve their machines' credentials on link-local addresses, and on these. */
const METADATA = ["fd00:ec2::254", "fd20:ce::254", "100.100.100.200", "168.63.129.16"];
const NEVER = ["linkLocal", "unspecified", "multicast", "broadcast"];

/**
 * Why Gatehouse will not connect there, if it will not. The text follows "The URL". Without an
 * `address`, a host name is given the benefit of the doubt.
 */
export function objectionTo(url: URL, chosenBy: Chooser, address?: string): string | undefined {
  if (chosenBy === "stranger" && url.protocol !== "https:") return "must be https";
  if (!/^https?:$/.test(url.protocol)) return "must be http or https";
  const host = address ?? url.hostname.replace(/^\[|\]$/g, "");
  if (!ipaddr.isValid(host)) return address === undefined ? undefined : "leads to no IP address";

  const ip = unwrap(ipaddr.parse(host));
  if (NEVER.includes(ip.range()) || METADATA.includes(ip.toString()))
    return "must not lead to a link-local or special address";
  return chosenBy === "stranger" && ip.range() !== "unicast"
    ? "must lead to a public address"
    : undefined;
}

/** An IPv6 address that only carries an IPv4 one, directly or through NAT64, is judged as that. */
function unwrap(ip: Address): Address {
  const carriesIpv4 = ["ipv4Mapped", "rfc6145", "rfc6052"].includes(ip.range());
  return carriesIpv4 ? new ipaddr.IPv4(ip.toByteArray().slice(12)) : ip;
}
