// npm runs this after an install, before `npm pack`, and when it installs from a git URL.
import { build, isBuilt } from "./steps/build.js";
import { isInstalled } from "./steps/install.js";
import { ensureReady } from "./steps/ready.js";

if (["pack", "publish"].includes(process.env.npm_command)) ensureReady({ tools: false });
// An install without devDependencies has nothing to build with.
else if (isInstalled({ tools: true }) && !isBuilt()) build();
