import react from "@vitejs/plugin-react";
import { defineConfig } from "vite";

export default defineConfig({
  plugins: [react()],
  // Lets the page read the variable that the API reads.
  envPrefix: ["VITE_", "GATEHOUSE_URL"],
});
