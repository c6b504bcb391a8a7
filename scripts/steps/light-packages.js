// The two packages that an app installs without the server. Each is assembled in an empty folder.
import { cpSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { compile } from "./build.js";
import { readJson, root } from "./run.js";

const project = readJson("package.json");

const entry = (types, code) => ({ types: `./dist/${types}.d.ts`, default: `./dist/${code}.js` });

export async function assembleVerifier(folder) {
  const dependencies = { jose: project.dependencies.jose };
  const peerDependencies = { "@trpc/server": "^11.0.0" };
  const outDir = join(folder, "dist");

  // The other libraries are bundled: lru-cache alone installs 2.6 MB, of which one file is used.
  // jose is not, so that its security fixes arrive without a release of ours.
  const { build } = await import("vite");
  await build({
    root,
    configFile: false,
    logLevel: "warn",
    ssr: { noExternal: true, external: Object.keys({ ...dependencies, ...peerDependencies }) },
    build: {
      ssr: "server/verify/index.ts",
      target: "node20",
      outDir,
      emptyOutDir: false,
      license: { fileName: "licenses.md" },
    },
  });
  compile("server/verify/tsconfig.types.json", "--outDir", join(outDir, "types"));

  describe(folder, "server/verify", {
    name: "@gatehouse-auth/verify",
    description:
      "Checks Gatehouse's tokens in memory, with guards for Express, Fastify, tRPC and Hono",
    engines: { node: ">=20.19" },
    exports: { ".": entry("types/server/verify/index", "index") },
    dependencies,
    peerDependencies,
  });
}

export function assembleClient(folder) {
  cpSync(join(root, "dist/sdk"), join(folder, "dist"), { recursive: true });
  describe(folder, "client/sdk", {
    name: "@gatehouse-auth/client",
    description: "Signs users in to Gatehouse from a browser or Node, with React hooks",
    exports: { ".": entry("index", "index"), "./react": entry("react", "react") },
    peerDependencies: { react: ">=18" },
  });
}

/** Adds the README, the licence and package.json. Every peer is optional. */
function describe(folder, source, { name, exports, ...fields }) {
  cpSync(join(root, source, "README.md"), join(folder, "README.md"));
  cpSync(join(root, "LICENSE"), join(folder, "LICENSE"));
  const peers = Object.keys(fields.peerDependencies).map((peer) => [peer, { optional: true }]);
  const manifest = {
    name,
    version: project.version,
    license: project.license,
    type: "module",
    sideEffects: false,
    exports: { ...exports, "./package.json": "./package.json" },
    ...fields,
    peerDependenciesMeta: Object.fromEntries(peers),
  };
  writeFileSync(join(folder, "package.json"), `${JSON.stringify(manifest, null, 2)}\n`);
}
