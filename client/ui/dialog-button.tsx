import { Button, type ButtonProps, Modal, Text } from "@mantine/core";
import { useForm } from "@mantine/form";
import { useDisclosure } from "@mantine/hooks";
import { type ReactNode, use } from "react";
import { IsAskingContext } from "../gate/asking.ts";
import { useTexts } from "../language/current.ts";
import { Form, type FormProps } from "./form.tsx";

/** For a way on that few people need. */
export const LOOKS_LIKE_LINK: ButtonProps = {
  variant: "transparent",
  size: "compact-sm",
  c: "var(--mantine-color-anchor)",
  fw: 400,
  td: "underline",
};

interface DialogButtonProps extends ButtonProps {
  label: string;
  title: string;
  "aria-label"?: string;
  /** Only its content can then close it. */
  isHeld?: boolean;
  /** The dialog's content, made afresh each time that it opens. */
  dialog: (close: () => void) => ReactNode;
}

export function DialogButton({
  label,
  title,
  isHeld,
  dialog,
  ...button
}: DialogButtonProps): ReactNode {
  const [isOpen, { open, close }] = useDisclosure();
  const isCovered = use(IsAskingContext);
  return (
    <>
      <Button variant="default" onClick={open} {...button}>
        {label}
      </Button>
      <Modal
        opened={isOpen}
        onClose={close}
        title={title}
        closeOnClickOutside={false}
        closeOnEscape={!isHeld && !isCovered}
        withCloseButton={!isHeld}
        centered
        zIndex={250}
        classNames={{ title: "dialog-title" }}
      >
        {dialog(close)}
      </Modal>
    </>
  );
}

/** A form in a dialog, with a way out. */
export function DialogForm<Values>({
  close,
  ...form
}: FormProps<Values> & { close: () => void }): ReactNode {
  const { t } = useTexts();
  const cancel = (
    <Button variant="default" onClick={close}>
      {t("common.cancel")}
    </Button>
  );
  return <Form {...form} actions={cancel} />;
}

interface ConfirmButtonProps extends Omit<DialogButtonProps, "dialog"> {
  /** What will happen. */
  children: ReactNode;
  onConfirm: () => Promise<unknown>;
  /** For the button in the dialog, where `label` would not say what it does. */
  confirmLabel?: string;
  /** Worth a question, but destroys nothing. */
  harmless?: boolean;
}

/** An action that asks first. */
export function ConfirmButton({
  children,
  onConfirm,
  confirmLabel,
  harmless,
  ...button
}: ConfirmButtonProps): ReactNode {
  const form = useForm();
  const dialog = (close: () => void): ReactNode => (
    <DialogForm
      form={form}
      label={confirmLabel ?? button.label}
      danger={!harmless}
      close={close}
      onSubmit={() => onConfirm().then(close)}
    >
      <Text size="sm">{children}</Text>
    </DialogForm>
  );
  return <DialogButton {...button} dialog={dialog} />;
}

interface DeleteButtonProps extends ButtonProps {
  /** As in "Delete this task?" */
  what: string;
  label?: string;
  onConfirm: () => Promise<unknown>;
}

export function DeleteButton({ what, children, ...props }: DeleteButtonProps): ReactNode {
  return (
    <ConfirmButton
      label="Delete"
      title={`Delete ${what}?`}
      variant="light"
      color="red"
      flex="none"
      {...props}
    >
      {children ?? "This cannot be undone."}
    </ConfirmButton>
  );
}
