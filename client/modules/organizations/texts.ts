import english from "../../../shared/modules/organizations/locales/en.json" with { type: "json" };
import { type ModuleTexts, textsFor } from "../../index.ts";

export const useTexts: () => ModuleTexts<typeof english> = textsFor(english);
