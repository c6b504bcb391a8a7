import { Button, Drawer, Stack } from "@mantine/core";
import { useWindowEvent } from "@mantine/hooks";
import { type ReactNode, useEffect, useState } from "react";
import { Form, type FormProps } from "./form.tsx";

interface SideDrawerProps {
  title: string;
  onClose: () => void;
  /** It then asks before a stray click or key closes it. */
  holdsChanges?: boolean;
  children: ReactNode;
}

/** Shows one record beside its list. It is open for as long as it is mounted. */
export function SideDrawer({ title, onClose, holdsChanges, children }: SideDrawerProps): ReactNode {
  const [opener] = useState(() => document.activeElement as HTMLElement | null);
  useEffect(() => () => opener?.focus(), [opener]);

  function dismiss(): void {
    if (!holdsChanges || confirm("Discard your changes?")) onClose();
  }
  // A button that was disabled while it waited, or that has gone, leaves the focus on the body.
  useWindowEvent("keydown", ({ key, target }) => {
    if (key !== "Escape" || target !== document.body) return;
    if (document.querySelectorAll("[role=dialog]").length === 1) dismiss();
  });
  return (
    <Drawer
      opened
      position="right"
      title={title}
      onClose={dismiss}
      // Mantine's own listener would also take the Escape that is meant for a dialog on top.
      closeOnEscape={false}
      onKeyDown={({ key, target, currentTarget }) => {
        const isForAnOpenList = (target as Element).ariaExpanded === "true";
        if (key === "Escape" && currentTarget.contains(target as Node) && !isForAnOpenList)
          dismiss();
      }}
      overlayProps={{ backgroundOpacity: 0.2 }}
      classNames={{ title: "dialog-title" }}
    >
      <Stack gap="xl">{children}</Stack>
    </Drawer>
  );
}

interface FormDrawerProps<Values> extends Omit<FormProps<Values>, "label"> {
  title: string;
  label?: string;
  onClose: () => void;
  /** What belongs to the same record, but is saved apart from the form. */
  below?: ReactNode;
}

/** Edits one record, and closes once it has saved. */
export function FormDrawer<Values>(props: FormDrawerProps<Values>): ReactNode {
  const { title, label = "Save", onClose, onSubmit, actions, below, ...rest } = props;
  return (
    <SideDrawer title={title} onClose={onClose} holdsChanges={rest.form.isDirty()}>
      <Form
        {...rest}
        label={label}
        onSubmit={(values) => onSubmit(values).then(onClose)}
        actions={
          <>
            <Button variant="default" onClick={onClose} mr="auto">
              Cancel
            </Button>
            {actions}
          </>
        }
      />
      {below}
    </SideDrawer>
  );
}
