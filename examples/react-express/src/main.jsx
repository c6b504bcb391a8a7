import { GatehouseProvider } from "@gatehouse-auth/client/react";
import { StrictMode } from "react";
import { createRoot } from "react-dom/client";
import { App } from "./app.jsx";

createRoot(document.getElementById("root")).render(
  <StrictMode>
    <GatehouseProvider url={import.meta.env.GATEHOUSE_URL}>
      <App />
    </GatehouseProvider>
  </StrictMode>,
);
