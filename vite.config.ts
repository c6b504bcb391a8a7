import { join } from "node:path";
import react from "@vitejs/plugin-react";
import { defineConfig } from "vite";
import { gatehouse } from "./server/vite.ts";

const pages = ["index.html", "swagger.html"].map((page) =>
  join(import.meta.dirname, "client", page),
);

export default defineConfig({
  plugins: [react(), gatehouse()],
  build: { rolldownOptions: { input: pages } },
});
