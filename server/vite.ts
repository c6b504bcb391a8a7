// The package's `gatehouse/vite`.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { brotliCompressSync, constants, gzipSync } from "node:zlib";
import { readSources } from "./settings/env-file.ts";

/** Whole segments only, or `/trpc.ts` and a page at `/health-checks` would go to the server too. */
const API =
  "^/(trpc|api|oauth|protected|forward-auth|proxy/sign-in|health|ready|logo|locales/[\\w-]+\\.json|openapi\\.json|\\.well-known)([/?]|$)";
/** The server's own Swagger UI, whose files have a hash in their names, unlike those in `client/assets`. */
const SWAGGER = "^/(swagger|assets/[\\w-]+-[\\w-]{8}\\.(js|css))$";

/** Or an app's first page would load all that `gatehouse/ui` exports, for the sake of `mountApp`. */
const ONLY_EXPORTS = {
  test: /[\\/]gatehouse[\\/]dist[\\/]ui[\\/]library\.js$/,
  sideEffects: false,
};

/** Written out, so that the package's types do not need Vite's. */
export interface VitePlugin {
  name: string;
  config(): object;
  writeBundle(output: { dir?: string }): void;
}

/** Builds `client/` into `dist/client` as the server expects it, and in development forwards the API. */
export function gatehouse(): VitePlugin {
  const target = `http://127.0.0.1:${readSources().env.PORT || 8080}`;
  return {
    name: "gatehouse",
    config: () => ({
      root: "client",
      // Relative to each page's <base>, so that one build works under any path.
      base: "./",
      build: {
        outDir: "../dist/client",
        emptyOutDir: true,
        license: { fileName: "licenses.md" },
        // React with Mantine passes the usual limit, and so does Swagger UI.
        chunkSizeWarningLimit: 2000,
        rolldownOptions: { treeshake: { moduleSideEffects: [ONLY_EXPORTS] } },
      },
      server: {
        strictPort: true,
        proxy: { [API]: { target }, [SWAGGER]: { target } },
        // By default Vite serves the whole project, with the database and its secret.
        fs: { allow: [".", "../shared", "../node_modules"] },
      },
    }),
    writeBundle: ({ dir = "" }) => compress(join(dir, "assets")),
  };
}

function compress(folder: string): void {
  const params = { [constants.BROTLI_PARAM_QUALITY]: 9 };
  for (const path of readdirSync(folder).map((name) => join(folder, name))) {
    const content = readFileSync(path);
    writeFileSync(`${path}.gz`, gzipSync(content, { level: 9 }));
    writeFileSync(`${path}.br`, brotliCompressSync(content, { params }));
  }
}
