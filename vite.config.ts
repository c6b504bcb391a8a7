import { join } from "node:path";
import react from "@vitejs/plugin-react";
import { defineConfig } from "vite";
import { gatehouse } from "./server/vite.ts";

const pages = ["index.html", "swagger.html"].map((page) =>
  join(import.meta.dirname, "client", page),
);

/** Or a module's button on the sign-in page would bring with it all that this file exports. */
const onlyExports = { test: /[\\/]client[\\/]index\.ts$/, sideEffects: false };

export default defineConfig({
  plugins: [react(), gatehouse()],
  build: { rolldownOptions: { input: pages, treeshake: { moduleSideEffects: [onlyExports] } } },
});
