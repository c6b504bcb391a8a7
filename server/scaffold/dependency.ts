import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import {
  cpSync,
  existsSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { packageRoot } from "../runtime/package-root.ts";

const TARBALL = /\.(tgz|tar\.gz|tar)$/i;
const GIT_URL = /^(git(\+(ssh|https?|file))?:\/\/|(github|gitlab|bitbucket):)\S+$/;

/** What package.json says for `--from`. Never a name or a version, which npm would look up. */
export function dependencyOn(source: string): string {
  if (GIT_URL.test(source)) return source;
  if (/^git@[\w.-]+:\S+$/.test(source)) return `git+ssh://${source}`;
  if (/^(https?|ssh):\/\/\S+$/.test(source) && URL.canParse(source))
    return TARBALL.test(new URL(source).pathname) ? source : `git+${source}`;
  if (!TARBALL.test(source)) {
    throw new Error(
      `--from takes a tarball or a git URL, and "${source}" is neither. A name or a version would fetch the npm package named gatehouse, which is unrelated.`,
    );
  }
  const path = resolve(source.replace(/^file:(\/\/)?/, ""));
  if (!statSync(path, { throwIfNoEntry: false })?.isFile())
    throw new Error(`There is no file ${path}. Check --from.`);
  return `file:${path}`;
}

/** Packs the copy of Gatehouse that is running, be it a checkout or an installed package. */
export function packGatehouse(): { name: string; content: Buffer } {
  const root = packageRoot();
  if (!existsSync(join(root, "dist/ui")))
    throw new Error("Gatehouse is not built. Run `npm run build` in its folder.");
  // From a copy without the scripts: some versions of npm run `prepare` whatever they are told.
  const { scripts, ...manifest } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
  const draft = mkdtempSync(join(tmpdir(), "gatehouse-pack-"));
  try {
    for (const part of [...manifest.files, "README.md", "LICENSE"]) {
      if (existsSync(join(root, part)))
        cpSync(join(root, part), join(draft, part), { recursive: true });
    }
    writeFileSync(join(draft, "package.json"), `${JSON.stringify(manifest, null, 2)}\n`);
    const { status, error, stderr } = spawnSync("npm pack --loglevel=error --pack-destination=.", {
      cwd: draft,
      encoding: "utf8",
      shell: true,
    });
    if (status !== 0) throw new Error(`npm cannot pack Gatehouse: ${error?.message ?? stderr}`);

    const name = `${manifest.name}-${manifest.version}`;
    const content = readFileSync(join(draft, `${name}.tgz`));
    // Two builds may share a version, and npm knows a tarball by its path.
    const digest = createHash("sha256").update(content).digest("hex").slice(0, 8);
    return { name: `${name}-${digest}.tgz`, content };
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
}
