import { Button, Group, Stack, Text } from "@mantine/core";
import type { UseFormReturnType } from "@mantine/form";
import { type ReactNode, useRef, useState } from "react";
import { useTexts } from "../language/current.ts";
import { formatWait } from "../language/formats.ts";
import { Cancelled, type Failure, failureOf } from "../session/failure.ts";
import { Notice } from "./notice.tsx";
import { useSecondsUntil } from "./time.tsx";

export interface FormProps<Values> {
  form: UseFormReturnType<Values>;
  onSubmit: (values: Values) => Promise<unknown>;
  /** The submit button's. */
  label: string;
  children?: ReactNode;
  /** Shown once it has worked, in a form that stays on screen. */
  done?: string;
  /** The field to blame for an error that names none. */
  blame?: Partial<Record<Failure["code"], string>>;
  /** Buttons beside the submit button, which then no longer fills the row. */
  actions?: ReactNode;
  danger?: boolean;
  /** Puts a single field on the submit button's row. */
  inline?: boolean;
}

/** Submits, and shows the server's verdict: beside its field where it has one, with the focus there. */
export function Form<Values>(props: FormProps<Values>): ReactNode {
  const { form, onSubmit, label, children, done, blame, actions, danger, inline } = props;
  const { t, language } = useTexts();
  const element = useRef<HTMLFormElement>(null);
  const [outcome, setOutcome] = useState<"pending" | "done" | Failure>();
  const [retryAt, setRetryAt] = useState(0);
  const waitSeconds = useSecondsUntil(retryAt);

  function show(failure: Failure): void {
    const blamed = blame?.[failure.code];
    const fields = blamed ? { [blamed]: failure.message } : failure.fields;
    const placed = placeMessages(element.current, fields);
    form.setErrors(Object.fromEntries(placed.map(({ path, message }) => [path, message])));
    placed[0]?.input.focus();
    setOutcome(placed.length > 0 ? undefined : failure);
    const wait = failure.code === "rate_limited" ? failure.retryAfterSeconds : undefined;
    setRetryAt(wait ? Date.now() + wait * 1000 : 0);
  }

  async function submit(values: Values): Promise<void> {
    if (outcome === "pending") return;
    setOutcome("pending");
    setRetryAt(0);
    try {
      await onSubmit(values);
      setOutcome("done");
    } catch (error) {
      if (error instanceof Cancelled) setOutcome(undefined);
      else show(failureOf(error));
    }
  }

  return (
    <form
      ref={element}
      noValidate
      onSubmit={(event) => {
        // React bubbles a dialog's submit to the form that opened the dialog.
        event.stopPropagation();
        form.onSubmit(() => submit(form.getValues()))(event);
      }}
    >
      <Stack>
        {!inline && children}
        {typeof outcome === "object" && <Notice tone="error">{outcome.message}</Notice>}
        {waitSeconds > 0 && (
          <Text role="timer" size="sm" c="dimmed">
            {t("common.tryAgainWhen", { when: formatWait(language, waitSeconds) })}
          </Text>
        )}
        {outcome === "done" && done && <Notice tone="success">{done}</Notice>}
        <Group gap="xs" align="flex-start">
          {inline && children}
          <Button
            type="submit"
            color={danger ? "red" : undefined}
            loading={outcome === "pending"}
            fullWidth={actions === undefined && !inline}
          >
            {label}
          </Button>
          {actions}
        </Group>
      </Stack>
    </form>
  );
}

interface PlacedMessage {
  input: HTMLElement;
  path: string;
  message: string;
}

/** Finds the input for each message, in page order. One about `tags.2` goes to the input `tags`. */
function placeMessages(form: HTMLElement | null, fields: Failure["fields"]): PlacedMessage[] {
  return [...(form?.querySelectorAll<HTMLElement>("[data-path]") ?? [])].flatMap((input) => {
    const path = input.dataset.path ?? "";
    const field = Object.keys(fields).find((name) => `${name}.`.startsWith(`${path}.`));
    return field ? [{ input, path, message: fields[field] ?? "" }] : [];
  });
}
