import { Button, type ButtonProps } from "@mantine/core";
import { useMutation } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { Cancelled, failureOf } from "../session/failure.ts";
import { Notice } from "./notice.tsx";

interface Props extends ButtonProps {
  action: () => Promise<unknown>;
  autoFocus?: boolean;
}

/** A button that waits for its action, and shows why that failed. */
export function ActionButton({ action, ...button }: Props): ReactNode {
  const { mutate, isPending, error } = useMutation({ mutationFn: action });
  return (
    <>
      <Button variant="default" loading={isPending} onClick={() => mutate()} {...button} />
      {error && !(error instanceof Cancelled) && (
        <Notice tone="error">{failureOf(error).message}</Notice>
      )}
    </>
  );
}
