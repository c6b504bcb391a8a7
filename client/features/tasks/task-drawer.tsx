import { Textarea, TextInput } from "@mantine/core";
import { useForm } from "@mantine/form";
import type { ReactNode } from "react";
import type { Task } from "../../../shared/features/tasks.ts";
import { DeleteButton, edited, FormDrawer, trpc } from "../../index.ts";

export function TaskDrawer({ task, onClose }: { task: Task; onClose: () => void }): ReactNode {
  const { id, title, description } = task;
  const update = trpc.tasks.update.useMutation();
  const remove = trpc.tasks.delete.useMutation({ onSuccess: onClose });
  const form = useForm({ initialValues: { title, description } });
  return (
    <FormDrawer
      title="Edit task"
      form={form}
      onClose={onClose}
      onSubmit={() => update.mutateAsync({ id, ...edited(form) })}
      actions={<DeleteButton what="this task" onConfirm={() => remove.mutateAsync({ id })} />}
    >
      <TextInput label="Title" required data-autofocus {...form.getInputProps("title")} />
      <Textarea label="Description" rows={4} {...form.getInputProps("description")} />
    </FormDrawer>
  );
}
