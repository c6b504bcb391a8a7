import type { OfferedProvider } from "../../../shared/modules/providers/schemas.ts";
import { useModuleFacts } from "../../index.ts";

export function useProviders(): OfferedProvider[] {
  return useModuleFacts<{ providers: OfferedProvider[] }>("providers").providers;
}
