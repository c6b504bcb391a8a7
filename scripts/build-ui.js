// Builds `gatehouse/ui` into dist/ui. It is a step of the build, which leaves it dist/client to use.
import { cpSync, readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join, relative } from "node:path";
import { build } from "vite";
import { compile } from "./steps/build.js";
import { readJson, root } from "./steps/run.js";

const [client, ui] = [join(root, "client"), join(root, "dist/ui")];
const { dependencies, peerDependencies } = readJson("package.json");
const STYLE_OR_IMAGE = /\.(css|svg)$/;

const filesIn = (folder, pattern) =>
  readdirSync(folder, { recursive: true }).filter((path) => pattern.test(path));

function writeTypes() {
  compile("client/tsconfig.types.json");
  // As deep as dist/client was, so that the paths to the server's types still hold.
  renameSync(join(root, "dist/client"), ui);
  for (const path of filesIn(ui, /\.d\.ts$/).map((file) => join(ui, file)))
    writeFileSync(path, readFileSync(path, "utf8").replace(/^import ".*\.css";\r?\n/gm, ""));
}

/** Any other library is built in, so that an app need not list it, nor add one when it upgrades. */
function isLeftToTheApp(id) {
  const packages = Object.keys({ ...dependencies, ...peerDependencies });
  return STYLE_OR_IMAGE.test(id) || packages.some((name) => `${id}/`.startsWith(`${name}/`));
}

function fileNameOf({ facadeModuleId: id, name }) {
  const path = relative(client, id ?? name).replaceAll("\\", "/");
  if (!path.startsWith("..")) return path.replace(/\.tsx?$/, ".js");
  return `bundled/${path
    .replace(/^.*?node_modules\/|^(\.\.\/)+/, "")
    .replace(/node_modules|[^\w./@-]/g, "_")
    .replace(/\.[jt]s$/, "")}.js`;
}

/** What is imported for its effect alone. An app's bundler may drop any other file that it does not use. */
function sideEffects() {
  const imported = filesIn(ui, /\.js$/).flatMap((file) =>
    [...readFileSync(join(ui, file), "utf8").matchAll(/^import "(\..*)";$/gm)].map(
      ([, path]) => `./${join(file, "..", path).replaceAll("\\", "/")}`,
    ),
  );
  return [...new Set(imported)].filter((path) => path !== "./index.js").sort();
}

writeTypes();
await build({
  root: client,
  configFile: false,
  logLevel: "warn",
  build: {
    lib: { entry: ["library.ts", "index.ts", "features/samples.ts"], formats: ["es"] },
    outDir: ui,
    emptyOutDir: false,
    minify: false,
    license: { fileName: "licenses.md" },
    rolldownOptions: {
      external: isLeftToTheApp,
      onwarn: (warning, warn) => warning.code === "MODULE_LEVEL_DIRECTIVE" || warn(warning),
      makeAbsoluteExternalsRelative: false,
      // A file for each source file, so that an app's sign-in page loads only the parts that it shows.
      output: { preserveModules: true, entryFileNames: fileNameOf },
    },
  },
});
for (const path of filesIn(client, STYLE_OR_IMAGE)) cpSync(join(client, path), join(ui, path));
writeFileSync(
  join(ui, "package.json"),
  JSON.stringify({ type: "module", sideEffects: sideEffects() }),
);
