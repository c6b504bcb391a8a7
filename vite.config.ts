import { join } from "node:path";
import react from "@vitejs/plugin-react";
import { defineConfig, loadEnv } from "vite";

const API = "^/(trpc|api|protected|health|ready|openapi\\.json|\\.well-known)";

const pages = ["index.html", "swagger.html"].map((page) =>
  join(import.meta.dirname, "client", page),
);
const { PORT } = loadEnv("development", import.meta.dirname, "PORT");

export default defineConfig({
  root: "client",
  // Relative to each page's <base>, so that one build works under any path.
  base: "./",
  plugins: [react()],
  build: {
    outDir: "../dist/client",
    emptyOutDir: true,
    license: { fileName: "licenses.md" },
    rolldownOptions: { input: pages },
    // Swagger UI is one large file, which only its own page loads.
    chunkSizeWarningLimit: 2000,
  },
  server: {
    port: 5173,
    strictPort: true,
    proxy: { [API]: { target: `http://127.0.0.1:${PORT || 8080}` } },
  },
});
