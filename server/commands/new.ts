import type { Command } from "commander";

export function newCommand(program: Command): void {
  program
    .command("new <dir>")
    .description("write a standalone app with the whole auth core")
    .option("--examples", "include the sample features")
    .action(async (dir: string, options: { examples?: boolean }) => {
      const { createNewApp } = await import("../scaffold/new-app.ts");
      console.log(`Created ${createNewApp(dir, options)}. Run \`npm start\` there.`);
    });
}
