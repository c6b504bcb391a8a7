import type { Command } from "commander";
import type { NewAppOptions } from "../scaffold/new-app.ts";

export function newCommand(program: Command): void {
  program
    .command("new <dir>")
    .description("write a small app of your own that depends on Gatehouse")
    .option("--examples", "include the sample features")
    .option(
      "--from <source>",
      "the tarball or git URL of Gatehouse to depend on, in place of this copy",
    )
    .action(async (dir: string, options: NewAppOptions) => {
      const { createNewApp } = await import("../scaffold/new-app.ts");
      console.log(`Created ${createNewApp(dir, options)}. Run \`npm start\` there.`);
    });
}
