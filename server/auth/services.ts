import type { Db } from "../db/tables.ts";
import { SECOND } from "../runtime/clock.ts";
import { Follower } from "../verify/follower.ts";
import { TokenChecker } from "../verify/token-checker.ts";
import type { Services } from "./call.ts";
import { loadInstallationId } from "./installation-id.ts";
import { openKeyRing } from "./keys/key-ring.ts";
import { Hasher } from "./passwords/hasher.ts";
import { followSecret } from "./secrets/change.ts";
import { loadSecrets } from "./secrets/load.ts";
import { Revocations } from "./sessions/revocations.ts";

const POLL_PAUSE_MS = 250;
const MAX_STALENESS_MS = 10 * SECOND;

/** Wires the parts together on a migrated database. Nothing runs until the app starts it. */
export async function createServices(
  parts: Pick<
    Services,
    "config" | "db" | "clock" | "log" | "patienceMs" | "hooks" | "plugs" | "passwordRule"
  >,
  pollingDb: Db,
  hasher = new Hasher(parts.patienceMs),
): Promise<Services> {
  const { config, clock, log } = parts;
  const secrets = await loadSecrets(parts);
  const keys = await openKeyRing({ config, db: pollingDb, clock, secrets });
  const revocations = new Revocations(pollingDb, clock);
  const follower = new Follower({
    async pull() {
      await revocations.pull();
      await followSecret(pollingDb, secrets);
      await keys.pull();
      for (const follow of parts.plugs.follow)
        await follow({ config, db: pollingDb, clock, secrets });
    },
    pauseMs: POLL_PAUSE_MS,
    maxAgeMs: MAX_STALENESS_MS,
    clock,
    onChange: (err) =>
      err ? log.error({ err }, "Cannot read revocations") : log.info("Reading revocations again"),
  });
  const tokens = new TokenChecker({
    issuer: config.issuer,
    audience: config.audience,
    keys: keys.trusted,
    revocations: revocations.list,
    follower,
    clock,
  });
  const signInCounts = { success: 0 };
  return {
    ...parts,
    installationId: await loadInstallationId(parts.db),
    secrets,
    hasher,
    keys,
    revocations,
    follower,
    tokens,
    signInCounts,
  };
}
