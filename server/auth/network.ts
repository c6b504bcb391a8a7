import ipaddr from "ipaddr.js";

/** What limits count by: an IPv4 address, or the /64 that one IPv6 subscriber is given whole. */
export function networkOf(address = ""): string {
  if (!address.includes(":") || !ipaddr.IPv6.isValid(address)) return address;
  return `${ipaddr.IPv6.networkAddressFromCIDR(`${address}/64`)}/64`;
}
