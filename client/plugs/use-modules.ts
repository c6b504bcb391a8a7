import { type ComponentType, createContext, lazy, use } from "react";
import { useSession } from "../session/provider.tsx";
import type { ClientModule, ModulePage, Part } from "./module.ts";

export const ModulesContext = createContext<ClientModule[]>([]);

/** The built-in modules that the server has switched on. */
export function useModules(): ClientModule[] {
  const facts = useSession().site.modules;
  return use(ModulesContext).filter(({ name }) => Object.hasOwn(facts, name));
}

/** What a module's server half tells its pages. */
export function useModuleFacts<ModuleFacts>(name: string): ModuleFacts {
  return useSession().site.modules[name] as ModuleFacts;
}

export function useModulePages(): (ModulePage & { facts: Record<string, unknown> })[] {
  const facts = useSession().site.modules;
  return useModules().flatMap(({ name, pages = [] }) =>
    pages.map((page) => ({ ...page, facts: facts[name] ?? {} })),
  );
}

const components = new WeakMap<object, unknown>();

/** The same component every time, or React would mount the part afresh at each render. */
export function componentOf<Props>(part: Part<Props>): ComponentType<Props> {
  if (!components.has(part)) components.set(part, lazy(part));
  return components.get(part) as ComponentType<Props>;
}
