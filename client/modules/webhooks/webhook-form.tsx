import { MultiSelect, TextInput } from "@mantine/core";
import { useForm } from "@mantine/form";
import type { ReactNode } from "react";
import { WEBHOOK_LIMITS } from "../../../shared/modules/webhooks/limits.ts";
import type { Webhook } from "../../../shared/modules/webhooks/schemas.ts";
import { DialogForm } from "../../index.ts";
import { trpc } from "./trpc.ts";

type Fields = Pick<Webhook, "url" | "description" | "events">;

interface Props {
  initial?: Fields;
  label: string;
  close: () => void;
  onSubmit: (fields: Fields) => Promise<unknown>;
}

export function WebhookForm({ initial, onSubmit, ...props }: Props): ReactNode {
  const types = trpc.webhooks.events.useQuery().data?.data ?? [];
  const { url = "", description = "", events } = initial ?? {};
  const form = useForm({ initialValues: { url, description, events: events ?? [] } });
  return (
    <DialogForm
      {...props}
      form={form}
      onSubmit={({ events, ...rest }) =>
        onSubmit({ ...rest, events: events.length > 0 ? events : null })
      }
    >
      <TextInput
        label="URL"
        inputMode="url"
        placeholder="https://app.example.com/hooks"
        autoComplete="off"
        data-autofocus
        {...form.getInputProps("url")}
      />
      <TextInput
        label="Description"
        description="Optional."
        maxLength={WEBHOOK_LIMITS.description}
        autoComplete="off"
        {...form.getInputProps("description")}
      />
      <MultiSelect
        label="Events"
        description="Leave it empty for every event."
        data={[...new Set([...types, ...(events ?? [])])]}
        searchable
        comboboxProps={{ position: "top", withinPortal: false }}
        maxDropdownHeight={160}
        {...form.getInputProps("events")}
      />
    </DialogForm>
  );
}
