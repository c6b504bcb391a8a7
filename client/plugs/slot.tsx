import { type ComponentType, type ReactNode, Suspense } from "react";
import type { SlotProps } from "./module.ts";
import { componentOf, useModules } from "./use-modules.ts";

export interface Filling<Props> {
  module: string;
  Part: ComponentType<Props>;
}

/** What the modules put into a slot. With `factors`, only those that bring one of them. */
export function useFillings<Name extends keyof SlotProps>(
  name: Name,
  factors?: string[],
): Filling<SlotProps[Name]>[] {
  return useModules().flatMap(({ name: module, slots = {}, factor = "" }) => {
    const part = slots[name];
    const isWanted = factors?.includes(factor) ?? true;
    return part && isWanted ? [{ module, Part: componentOf<SlotProps[Name]>(part) }] : [];
  });
}

interface Props<Name extends keyof SlotProps> {
  name: Name;
  props: SlotProps[Name];
  factors?: string[];
}

export function Slot<Name extends keyof SlotProps>({
  name,
  props,
  factors,
}: Props<Name>): ReactNode {
  return useFillings(name, factors).map(({ module, Part }) => (
    <Suspense key={module}>
      <Part {...props} />
    </Suspense>
  ));
}
