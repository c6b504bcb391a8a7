import { chmodSync, mkdtempSync, readFileSync, rmSync, statfsSync } from "node:fs";
import { join } from "node:path";

const RAM_DISK = "/dev/shm";
/** The system tests keep several installs at once. */
const ROOM_BYTES = 8 * 2 ** 30;

/** A container's is usually tiny, and runs no programs. */
function isUsable() {
  try {
    const { bavail, bsize } = statfsSync(RAM_DISK);
    const mounts = readFileSync("/proc/mounts", "utf8").split("\n");
    const mount = mounts.findLast((line) => line.includes(` ${RAM_DISK} `));
    return bavail * bsize >= ROOM_BYTES && mount !== undefined && !/\b(noexec|ro)\b/.test(mount);
  } catch {
    return false;
  }
}

/** Keeps the temporary files of this process and its children in memory, unless TMPDIR names a place. */
export function useRamDisk() {
  if (process.env.TMPDIR || !isUsable()) return;
  const folder = mkdtempSync(join(RAM_DISK, "gatehouse-"));
  // Like /tmp, since the database servers run as users of their own.
  chmodSync(folder, 0o1777);
  process.env.TMPDIR = folder;
  process.on("exit", () => rmSync(folder, { recursive: true, force: true, maxRetries: 3 }));
}
