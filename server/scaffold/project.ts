import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { gatehouseNames } from "./gatehouse-names.ts";
import type { Layout } from "./layout.ts";
import { type KnownModel, known } from "./model.ts";
import { spell } from "./names.ts";

export const SERVER_LIST = "server/features/list.ts";
export const CLIENT_LIST = "client/features/list.ts";

/** The app that `add-model` was run in. It is read as text, so it need not be built or even compile. */
export class Project {
  readonly root: string;
  readonly layout: Layout;

  constructor(folder: string) {
    let root = folder;
    while (!existsSync(join(root, SERVER_LIST))) {
      if (dirname(root) === root)
        throw new Error(
          "This is not a Gatehouse app. Make one with `gatehouse new DIR`, and run this inside it.",
        );
      root = dirname(root);
    }
    this.root = root;
    if (!this.has("server/trpc/procedures.ts")) this.layout = "app";
    else this.layout = this.has("server/module.ts") ? "checkout" : "copy";
  }

  has(path: string): boolean {
    return existsSync(join(this.root, path));
  }

  read(path: string): string {
    return readFileSync(join(this.root, path), "utf8");
  }

  models(): KnownModel[] {
    return this.#files("server/features", /model\.json$/).map((path) =>
      known(JSON.parse(this.read(path))),
    );
  }

  /** What a model's singular or plural must not be, in snake case: tables, schemas, routes and pages. */
  takenNames(): Set<string> {
    const found = (folder: string, files: RegExp, pattern: RegExp): string[] =>
      this.#files(folder, files).flatMap((path) =>
        [...this.read(path).matchAll(pattern)].map((match) => match[1] ?? ""),
      );
    const samples = found("server/features", /list\.ts$/, /\bsamples\.(\w+)/g);
    const names = [
      ...gatehouseNames(samples),
      ...found("server", /(tables|migrations?|core-\d+)\.ts$/, /createTable\(\s*"(\w+)"/g),
      ...found("server", /(routers[\\/][\w-]+|router)\.ts$/, /path: "\/([\w-]+)/g),
      ...found("shared", /\.ts$/, /\.meta\(\{ id: "(\w+)"/g),
      ...found("shared", /pages\.ts$/, /: "\/([\w-]+)/g),
      ...found("client", /(paths|list)\.ts$/, /: "\/([\w-]+)/g),
      ...["server", "client"]
        .flatMap((side) => readdirSync(join(this.root, side, "features")))
        .filter((name) => !name.endsWith(".ts")),
    ];
    return new Set(names.map((name) => spell(name).snake));
  }

  #files(folder: string, pattern: RegExp): string[] {
    if (!this.has(folder)) return [];
    const all = readdirSync(join(this.root, folder), { recursive: true, encoding: "utf8" });
    return all.map((path) => join(folder, path)).filter((path) => pattern.test(path));
  }
}
