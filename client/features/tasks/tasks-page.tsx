import { Button, Card, Checkbox, Group, Stack, Text, TextInput } from "@mantine/core";
import { useForm } from "@mantine/form";
import { type ReactNode, useState } from "react";
import type { Task } from "../../../shared/features/tasks.ts";
import { Filter, Form, failureOf, ListView, Page, sendEntry, trpc, useList } from "../../index.ts";
import { TaskDrawer } from "./task-drawer.tsx";

export default function TasksPage(): ReactNode {
  const list = useList();
  const tasks = trpc.tasks.list.useQuery({ ...list.input, done: list.flag("done") }, list.options);
  const [open, setOpen] = useState<Task>();
  const filter = (
    <Filter
      list={list}
      name="done"
      label="Show"
      all="All"
      choices={{ false: "To do", true: "Done" }}
    />
  );

  return (
    <Page title="Tasks" about="Only you can see these. Not even an admin can.">
      <QuickAdd />
      <ListView label="tasks" list={list} query={tasks} filters={filter}>
        {(rows) => (
          <Card>
            <Stack component="ul" m={0} p={0}>
              {rows.map((task) => (
                <TaskRow key={task.id} task={task} onEdit={() => setOpen(task)} />
              ))}
            </Stack>
          </Card>
        )}
      </ListView>
      {open && <TaskDrawer task={open} onClose={() => setOpen(undefined)} />}
    </Page>
  );
}

function QuickAdd(): ReactNode {
  const form = useForm({ initialValues: { title: "" } });
  const create = trpc.tasks.create.useMutation();
  return (
    <Form
      form={form}
      label="Add"
      inline
      onSubmit={(values) => sendEntry(form, "title", create.mutateAsync(values))}
    >
      <TextInput
        aria-label="New task"
        placeholder="What needs doing?"
        flex={1}
        {...form.getInputProps("title")}
      />
    </Form>
  );
}

function TaskRow({ task, onEdit }: { task: Task; onEdit: () => void }): ReactNode {
  const update = trpc.tasks.update.useMutation();
  // Ticked at once. The request decides only whether it stays so.
  const [wanted, setWanted] = useState<boolean>();
  const done = wanted ?? task.done;

  function tick(): void {
    setWanted(!done);
    update.mutate({ id: task.id, done: !done }, { onSettled: () => setWanted(undefined) });
  }

  return (
    <Group component="li" justify="space-between" wrap="nowrap">
      <Checkbox
        className="wrap-anywhere"
        checked={done}
        onChange={tick}
        label={
          <Text span inherit td={done ? "line-through" : undefined} c={done ? "dimmed" : undefined}>
            {task.title}
          </Text>
        }
        description={task.description}
        error={update.error && failureOf(update.error).message}
      />
      <Button
        variant="default"
        size="xs"
        flex="none"
        aria-label={`Edit ${task.title}`}
        onClick={onEdit}
      >
        Edit
      </Button>
    </Group>
  );
}
