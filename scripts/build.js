import { ensureReady } from "./steps/ready.js";

ensureReady({ tools: true });
