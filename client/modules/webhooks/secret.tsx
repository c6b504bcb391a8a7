import { Button, Code, Group, NativeSelect, Stack } from "@mantine/core";
import { useForm } from "@mantine/form";
import type { ReactNode } from "react";
import { WEBHOOK_LIMITS } from "../../../shared/modules/webhooks/limits.ts";
import { CopyButton, DialogForm, Notice } from "../../index.ts";
import { trpc } from "./trpc.ts";

const OVERLAPS = [
  { value: String(WEBHOOK_LIMITS.usualOverlapSeconds), label: "After a day" },
  { value: String(WEBHOOK_LIMITS.overlapSeconds), label: "After a week" },
  { value: "0", label: "At once" },
];

export function ShownOnce({ secret, close }: { secret: string; close: () => void }): ReactNode {
  return (
    <Stack>
      <Notice tone="warning">Copy the signing secret now. It will not be shown again.</Notice>
      <Code p="sm" className="wrap-anywhere" style={{ userSelect: "all" }}>
        {secret}
      </Code>
      <Group justify="space-between">
        <CopyButton text={secret} />
        <Button autoFocus onClick={close}>
          I have copied it
        </Button>
      </Group>
    </Stack>
  );
}

export function ReplaceSecret({ id, close }: { id: number; close: () => void }): ReactNode {
  const replace = trpc.webhooks.replaceSecret.useMutation({ gcTime: 0 });
  const form = useForm({ initialValues: { overlap: String(WEBHOOK_LIMITS.usualOverlapSeconds) } });
  if (replace.data) return <ShownOnce secret={replace.data.secret} close={close} />;
  return (
    <DialogForm
      form={form}
      label="Replace secret"
      close={close}
      onSubmit={({ overlap }) => replace.mutateAsync({ id, overlap_seconds: Number(overlap) })}
    >
      <NativeSelect
        label="Stop signing with the old secret"
        description="Until then both sign, so that the receiver can change over."
        data={OVERLAPS}
        {...form.getInputProps("overlap")}
      />
    </DialogForm>
  );
}
