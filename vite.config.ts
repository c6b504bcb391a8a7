import react from "@vitejs/plugin-react";
import { defineConfig } from "vite";

const API = "^/(trpc|api|protected|health|ready|openapi\\.json|\\.well-known)";

export default defineConfig({
  root: "client",
  plugins: [react()],
  build: {
    outDir: "../dist/client",
    emptyOutDir: true,
    license: { fileName: "licenses.md" },
    rolldownOptions: { input: ["client/index.html", "client/swagger.html"] },
    // Swagger UI is one large file, which only its own page loads.
    chunkSizeWarningLimit: 2000,
  },
  server: {
    port: 5173,
    strictPort: true,
    proxy: { [API]: { target: `http://127.0.0.1:${process.env.PORT ?? 8080}` } },
  },
});
