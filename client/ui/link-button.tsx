import { Anchor } from "@mantine/core";
import type { ReactNode } from "react";

/** A button that looks like a link, for a step that has no URL of its own. */
export function LinkButton(props: { onClick: () => void; children: ReactNode }): ReactNode {
  return <Anchor component="button" type="button" inherit underline="always" {...props} />;
}
