import { randomUUID } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { scratchFolder } from "../../server/testing/storage.ts";
import { sh } from "./shell.ts";

const STAMP = `release/.packed-${process.env.TEST_RUN_ID ?? randomUUID()}`;

/** The paths of the three tarballs. A run packs once, in whichever worker asks first. */
export async function tarballs() {
  await sh(".", `flock . -c 'test -e ${STAMP} || (npm run pack && touch ${STAMP})'`);
  const { version } = JSON.parse(readFileSync("package.json", "utf8"));
  const path = (name: string) => resolve("release", `${name}-${version}.tgz`);
  return {
    gatehouse: path("gatehouse"),
    verify: path("gatehouse-auth-verify"),
    client: path("gatehouse-auth-client"),
  };
}

/** A new project outside the checkout, with these tarballs or packages installed. */
export async function projectWith(...packages: string[]) {
  const folder = scratchFolder();
  writeFileSync(join(folder, "package.json"), '{ "private": true, "type": "module" }');
  const quoted = packages.map((each) => JSON.stringify(each)).join(" ");
  await sh(folder, `npm install --no-audit --no-fund --prefer-offline ${quoted}`);
  return folder;
}
