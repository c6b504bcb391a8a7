import { Badge, Button } from "@mantine/core";
import type { ReactNode } from "react";
import type { Project, Status } from "../../../shared/features/projects.ts";
import {
  type Column,
  DataTable,
  Filter,
  Page,
  Time,
  trpc,
  useDrawer,
  useList,
  useSession,
} from "../../index.ts";
import { ProjectDrawer, STATUS_LABELS } from "./project-drawer.tsx";

const COLOURS: Record<Status, string> = { planned: "gray", active: "indigo", done: "green" };

const COLUMNS: Column<Project>[] = [
  { header: "Name", sort: "name", cell: (project) => project.name },
  { header: "Description", cell: (project) => project.description },
  {
    header: "Status",
    sort: "status",
    cell: ({ status }) => <Badge color={COLOURS[status]}>{STATUS_LABELS[status]}</Badge>,
  },
  {
    header: "Updated",
    sort: "updated_at",
    wideOnly: true,
    cell: (project) => <Time iso={project.updated_at} dateOnly />,
  },
];

export default function ProjectsPage(): ReactNode {
  const { isAdmin } = useSession();
  const list = useList("name", "status", "updated_at");
  const status = list.filter("status", ["planned", "active", "done"]);
  const projects = trpc.projects.list.useQuery({ ...list.input, status }, list.options);
  const drawer = useDrawer<Project>();

  return (
    <Page
      title="Projects"
      about="Anyone signed in can read these. Only admins can change them."
      actions={isAdmin && <Button onClick={() => drawer.open()}>New project</Button>}
    >
      <DataTable
        label="projects"
        list={list}
        query={projects}
        columns={COLUMNS}
        onOpen={isAdmin ? drawer.open : undefined}
        filters={
          <Filter
            list={list}
            name="status"
            label="Filter by status"
            all="Any status"
            choices={STATUS_LABELS}
          />
        }
      />
      {drawer.isOpen && <ProjectDrawer project={drawer.row} onClose={drawer.close} />}
    </Page>
  );
}
