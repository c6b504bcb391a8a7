import { NativeSelect, Textarea, TextInput } from "@mantine/core";
import { useForm } from "@mantine/form";
import type { ReactNode } from "react";
import type { Project, Status } from "../../../shared/features/projects.ts";
import { DeleteButton, edited, FormDrawer, trpc } from "../../index.ts";

export const STATUS_LABELS: Record<Status, string> = {
  planned: "Planned",
  active: "Active",
  done: "Done",
};

interface Props {
  project: Project | undefined;
  onClose: () => void;
}

export function ProjectDrawer({ project, onClose }: Props): ReactNode {
  const create = trpc.projects.create.useMutation();
  const update = trpc.projects.update.useMutation();
  const remove = trpc.projects.delete.useMutation({ onSuccess: onClose });
  const { name = "", description = "", status = "planned" } = project ?? {};
  const form = useForm({ initialValues: { name, description, status } });

  return (
    <FormDrawer
      title={project ? "Edit project" : "New project"}
      form={form}
      onClose={onClose}
      onSubmit={(values) =>
        project
          ? update.mutateAsync({ id: project.id, ...edited(form) })
          : create.mutateAsync(values)
      }
      actions={
        project && (
          <DeleteButton
            what="this project"
            onConfirm={() => remove.mutateAsync({ id: project.id })}
          />
        )
      }
    >
      <TextInput label="Name" required data-autofocus {...form.getInputProps("name")} />
      <Textarea label="Description" rows={4} {...form.getInputProps("description")} />
      <NativeSelect
        label="Status"
        data={Object.entries(STATUS_LABELS).map(([value, label]) => ({ value, label }))}
        {...form.getInputProps("status")}
      />
    </FormDrawer>
  );
}
