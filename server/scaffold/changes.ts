import { spawnSync } from "node:child_process";
import { appendFileSync, existsSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Project } from "./project.ts";

/** The new content of each file, by its path in the project. */
export type Changes = Map<string, string>;

/** Adds a line at the end of the object or array that `opening` begins. */
export function addToList(path: string, source: string, opening: RegExp, line: string): string {
  const match = opening.exec(source);
  const start = match ? match.index + match[0].length : -1;
  const length = source.slice(start).search(/[}\]];$/m);
  if (start < 0 || length < 0)
    throw new Error(`Cannot find the list in ${path} that this line belongs in: ${line}`);
  const end = start + length;
  const before = source.slice(0, end).trimEnd();
  return `${before}${/[,{[]$/.test(before) ? "" : ","}\n  ${line},\n${source.slice(end)}`;
}

/** Writes all of the files, or leaves the project as it was. */
export function applyChanges(project: Project, changes: Changes): void {
  const undo: (() => void)[] = [];
  try {
    for (const [path, content] of changes) {
      const file = join(project.root, path);
      const old = project.has(path) ? project.read(path) : undefined;
      const newFolder = mkdirSync(dirname(file), { recursive: true });
      if (old === undefined)
        undo.push(() => rmSync(newFolder ?? file, { recursive: true, force: true }));
      writeFileSync(file, content);
      if (old !== undefined) undo.push(() => writeFileSync(file, old));
    }
    format(project, [...changes.keys()]);
  } catch (error) {
    for (const step of undo.reverse()) step();
    throw error;
  }
}

function format({ root }: Project, paths: string[]): void {
  const biome = join(root, "node_modules/@biomejs/biome/bin/biome");
  if (!existsSync(biome)) {
    // The project's scripts/prepare.js does it as soon as the app is installed.
    appendFileSync(join(root, ".unformatted"), `${paths.join("\n")}\n`);
    return;
  }
  const args = [biome, "check", "--write", "--only=assist/source/organizeImports", ...paths];
  const { status, stderr } = spawnSync(process.execPath, args, { cwd: root, encoding: "utf8" });
  if (status !== 0)
    throw new Error(`Biome cannot format the changes, so none was kept: ${stderr.slice(0, 300)}`);
}
