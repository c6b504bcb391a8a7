import { Button, Drawer, Stack } from "@mantine/core";
import { type ReactNode, useEffect, useState } from "react";
import { Form, type FormProps } from "./form.tsx";

interface Props<Values> extends Omit<FormProps<Values>, "label"> {
  title: string;
  label?: string;
  onClose: () => void;
  /** What belongs to the same record, but is saved apart from the form. */
  below?: ReactNode;
}

/** Edits one record beside its list. It is open while it is mounted, and closes once it has saved. */
export function FormDrawer<Values>(props: Props<Values>): ReactNode {
  const { title, label = "Save", onClose, onSubmit, actions, below, ...form } = props;
  useFocusOnUnmount();
  return (
    <Drawer
      opened
      position="right"
      title={title}
      onClose={onClose}
      // A stray click must not throw away what was typed.
      closeOnClickOutside={!form.form.isDirty()}
      overlayProps={{ backgroundOpacity: 0.2 }}
      classNames={{ title: "wrap-anywhere" }}
      styles={{ title: { fontWeight: 650 } }}
    >
      <Stack gap="xl">
        <Form
          {...form}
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
      </Stack>
    </Drawer>
  );
}

/** Gives the focus back to whatever had it when this component appeared. */
function useFocusOnUnmount(): void {
  const [opener] = useState(() => document.activeElement as HTMLElement | null);
  useEffect(() => () => opener?.focus(), [opener]);
}
