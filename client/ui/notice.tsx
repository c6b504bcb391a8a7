import { Box, type BoxProps } from "@mantine/core";
import type { ReactNode } from "react";

// Not the operator's colour: if that is red, every notice would look like an error.
const COLOURS = { info: "gray", success: "green", warning: "yellow", error: "red" };

interface Props extends BoxProps {
  tone: keyof typeof COLOURS;
  children: ReactNode;
}

/** An inline message, which screen readers announce. Only an error interrupts. */
export function Notice({ tone, ...props }: Props): ReactNode {
  const colour = `var(--mantine-color-${COLOURS[tone]}-light`;
  return (
    <Box
      role={tone === "error" ? "alert" : "status"}
      className="wrap-anywhere"
      bg={`${colour})`}
      c={`${colour}-color)`}
      fz="sm"
      px="sm"
      py="xs"
      bdrs="md"
      {...props}
    />
  );
}
