import type { Config } from "../config.ts";
import { isLoopback } from "../settings/loopback.ts";
import { enabledFeatures } from "./enabled.ts";

/** What to tell the operator of a public server that has the samples only by default. */
export function samplesWarning(config: Config): string | undefined {
  const hosts = [config.host, new URL(config.publicUrl).hostname];
  if (config.demo || config.areFeaturesChosen || hosts.every(isLoopback)) return undefined;
  const features = enabledFeatures(config);
  const samples = features.flatMap(([name, { isSample }]) => (isSample ? [name] : []));
  if (samples.length === 0) return undefined;
  const own = features.flatMap(([name, { isSample }]) => (isSample ? [] : [name]));
  return `This server is public, and has the sample features (${samples.join(", ")}) because FEATURES is unset. Set FEATURES=${own.join() || "none"} to remove them, or FEATURES=all to keep them.`;
}
