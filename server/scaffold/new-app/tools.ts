import { readFileSync } from "node:fs";
import { join } from "node:path";
import { packageRoot } from "../../runtime/package-root.ts";

/** Beside these, an app has Gatehouse's peers: what `gatehouse/ui` and `gatehouse/testing` import. */
const TOOLS = [
  ...["@biomejs/biome", "@types/node", "@types/react"],
  ...["@vitejs/plugin-react", "typescript", "vite"],
];

const SCRIPTS = {
  prestart: "node scripts/build.js",
  start: "gatehouse serve",
  predemo: "node scripts/build.js",
  demo: "gatehouse serve --demo",
  dev: "node scripts/dev.js",
  build: "node scripts/build.js",
  pretest: "node scripts/build.js --tools",
  test: "vitest run",
  pretypecheck: "node scripts/build.js --tools",
  typecheck: "tsc",
  lint: "biome check",
  prepare: "node scripts/prepare.js",
};

/** At the versions that this Gatehouse was tested with. */
function manifestFile(name: string, gatehouse: string): string {
  const own = JSON.parse(readFileSync(join(packageRoot(), "package.json"), "utf8"));
  const names = [...Object.keys(own.peerDependencies), ...TOOLS].sort();
  const manifest = {
    name,
    version: "0.1.0",
    private: true,
    type: "module",
    engines: own.engines,
    scripts: SCRIPTS,
    // The server runs the app's TypeScript through tsx.
    dependencies: { gatehouse, tsx: own.devDependencies.tsx },
    devDependencies: Object.fromEntries(names.map((each) => [each, own.devDependencies[each]])),
    allowScripts: { "better-sqlite3": true, esbuild: true },
  };
  return `${JSON.stringify(manifest, null, 2)}\n`;
}

export function toolFiles(name: string, gatehouse: string): Record<string, string> {
  return {
    "package.json": manifestFile(name, gatehouse),
    "tsconfig.json": `{
  "compilerOptions": {
    "target": "es2023",
    "module": "nodenext",
    "jsx": "react-jsx",
    "types": ["node", "vite/client"],
    "strict": true,
    "noUncheckedIndexedAccess": true,
    "verbatimModuleSyntax": true,
    "allowImportingTsExtensions": true,
    "skipLibCheck": true,
    "noEmit": true
  },
  "include": ["*.ts", "client", "server", "shared"],
  "exclude": ["**/*.test.ts", "server/testing/samples"]
}
`,
    "biome.json": `{
  "files": { "includes": ["**", "!dist", "!data"] },
  "formatter": { "indentStyle": "space", "lineWidth": 100 }
}
`,
    "vite.config.ts": `import react from "@vitejs/plugin-react";
import { gatehouse } from "gatehouse/vite";
import { defineConfig } from "vite";

export default defineConfig({ plugins: [react(), gatehouse()] });
`,
    "vitest.config.ts": `import { defineConfig } from "vitest/config";

export default defineConfig({ test: { testTimeout: 60_000, isolate: false } });
`,
  };
}
