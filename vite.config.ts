import react from "@vitejs/plugin-react";
import { defineConfig } from "vite";

const API = "^/(trpc|api|protected|health|ready|swagger|openapi\\.json|\\.well-known)";

export default defineConfig({
  root: "client",
  plugins: [react()],
  build: { outDir: "../dist/client", emptyOutDir: true },
  server: {
    port: 5173,
    strictPort: true,
    proxy: { [API]: { target: `http://127.0.0.1:${process.env.PORT ?? 8080}` } },
  },
});
