import { createContext } from "react";

/** Whether the confirmation dialog is open. Escape is then meant for it, and not for one beneath. */
export const IsAskingContext = createContext(false);
