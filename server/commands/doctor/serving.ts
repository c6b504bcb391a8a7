import { checkModules, compose } from "../../composition.ts";
import { isLoopback } from "../../settings/loopback.ts";
import { type Check, ok, warning } from "./check.ts";

export const checkPublicUrl: Check = ({ config: { publicUrl, host } }) => {
  const { protocol, hostname } = new URL(publicUrl);
  if (isLoopback(hostname) && !isLoopback(host)) {
    return [
      warning(
        `Other machines can connect, but links point to ${publicUrl}. Set PUBLIC_URL to the URL that users see.`,
      ),
    ];
  }
  if (protocol === "http:" && !isLoopback(hostname)) {
    return [
      warning(
        "PUBLIC_URL is not https, so passwords travel in clear text. Put a proxy with TLS in front.",
      ),
    ];
  }
  return [ok(`Links point to ${publicUrl}.`)];
};

export const checkProxy: Check = ({ config: { publicUrl, trustedProxies } }) => {
  if (trustedProxies?.rules.some((rule) => rule.endsWith("/0"))) {
    return [
      warning(
        "TRUST_PROXY trusts everyone, so anyone can claim any IP address and evade the limits. List only your proxies.",
      ),
    ];
  }
  if (trustedProxies || !publicUrl.startsWith("https:")) return [];
  return [
    warning(
      "PUBLIC_URL is https, so there is a proxy in front, and all users share its IP address and its limits. Set TRUST_PROXY to that address.",
    ),
  ];
};

export const checkFeatures: Check = ({ config, extensions }) => {
  const { modules } = compose(config, extensions);
  return [
    ok(`Features: ${modules.features.join(", ") || "none"}.`),
    ...checkModules(config, modules),
  ];
};
