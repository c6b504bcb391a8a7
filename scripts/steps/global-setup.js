import { useRamDisk } from "./ram-disk.js";
import { ensureReady } from "./ready.js";

export default function setUp() {
  ensureReady({ tools: true });
  useRamDisk();
}
