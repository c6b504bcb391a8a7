import { type Command, Option } from "commander";
import type { ModelOptions } from "../scaffold/add-model.ts";

const collect = (text: string, earlier: string[] = []): string[] => [
  ...earlier,
  ...(text.match(/[^\s,]+/g) ?? []),
];

export function addModelCommand(program: Command): void {
  program
    .command("add-model <name>")
    .description("write a guarded feature into the app in this folder")
    .option(
      "--fields <list>",
      "name:type[:modifier],... Types: string, text, int, uint, float, bool, time. Modifiers: required, unique, index",
      (list: string, earlier?: string) => (earlier ? `${earlier},${list}` : list),
    )
    .addOption(
      new Option(
        "--access <kind>",
        "who writes; with signed-in and admin, anyone signed in reads",
      ).choices(["owner", "signed-in", "admin", "organization"]),
    )
    .option("--public", "let anyone read")
    .option("--belongs-to <model>", "add a foreign key; give two for a many-to-many join", collect)
    .option("--has-many <model>", "let an existing model include its children", collect)
    .option("--plural <name>", "in place of the usual plural")
    .option("--dry-run", "list the changes, and make none")
    .action(addModel);
}

async function addModel(
  name: string,
  { dryRun, ...options }: ModelOptions & { dryRun?: boolean },
): Promise<void> {
  const [{ planModel }, { applyChanges }, { Project }] = await Promise.all([
    import("../scaffold/add-model.ts"),
    import("../scaffold/changes.ts"),
    import("../scaffold/project.ts"),
  ]);
  const project = new Project(process.cwd());
  const changes = planModel(project, name, options);
  const lines = [...changes.keys()].map(
    (path) => `${project.has(path) ? "change" : "create"}  ${path}`,
  );
  if (!dryRun) applyChanges(project, changes);
  console.log(
    [
      ...lines,
      ...(options.access === "organization"
        ? ["Its routes and page need ORGANIZATIONS=true."]
        : []),
      dryRun ? "Nothing was written." : "Done. The next start migrates the database.",
    ].join("\n"),
  );
}
