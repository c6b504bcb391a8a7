import { execFileSync, spawnSync } from "node:child_process";
import { cpSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import semver from "semver";
import { expect, test } from "vitest";
import { judgeNode } from "../../scripts/steps/node-version.js";
import { scratchFolder } from "../testing/storage.ts";
import { packageRoot } from "./package-root.ts";

const read = (path) => readFileSync(join(packageRoot(), path), "utf8");
const engines = JSON.parse(read("package.json")).engines.node;
const VERSIONS = Array.from(
  { length: 20 * 30 },
  (_, n) => `${16 + Math.floor(n / 30)}.${n % 30}.0`,
);

test("engines names exactly the versions of Node that every dependency allows", () => {
  const { "": _own, ...packages } = JSON.parse(read("package-lock.json")).packages;
  const required = Object.values(packages).filter((entry) => !entry.optional);
  const ranges = [...new Set(required.map((entry) => entry.engines?.node ?? "*"))];
  expect(VERSIONS.filter((version) => semver.satisfies(version, engines))).toEqual(
    VERSIONS.filter((version) => ranges.every((range) => semver.satisfies(version, range))),
  );
});

test("the start script agrees with engines", () => {
  for (const version of VERSIONS) {
    const outside = semver.ltr(version, engines) ? "too old" : "unsupported";
    const expected = semver.satisfies(version, engines) ? "supported" : outside;
    expect(judgeNode(version, engines), version).toBe(expected);
  }
});

const hasGit = spawnSync("git", ["--version"]).status === 0;

test.runIf(hasGit)("a Windows checkout changes no script and no fixture", () => {
  const folder = scratchFolder();
  const files = {
    "bin/run": "#!/bin/sh\ntrue\n",
    "a/fixtures/b.csv": "a\r\nb\r\n",
    "fixtures/c": "c\n",
  };
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content);
  }
  cpSync(join(packageRoot(), ".gitattributes"), join(folder, ".gitattributes"));
  const { PATH, SystemRoot } = process.env;
  for (const args of ["init", "add .", "checkout-index --all --prefix=out/"]) {
    execFileSync("git", ["-c", "core.autocrlf=true", ...args.split(" ")], {
      cwd: folder,
      env: { PATH, SystemRoot },
      stdio: "pipe",
    });
  }
  for (const [path, content] of Object.entries(files))
    expect(readFileSync(join(folder, "out", path), "utf8")).toBe(content);
});
