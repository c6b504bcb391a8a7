import type { ReactNode } from "react";
import type { OverseenOrganization } from "../../../shared/modules/organizations/schemas.ts";
import { type Column, DataTable, Page, Time, useDrawer, useList } from "../../index.ts";
import { AdminDrawer } from "./admin-drawer.tsx";
import { trpc } from "./trpc.ts";

const COLUMNS: Column<OverseenOrganization>[] = [
  { header: "Name", sort: "name", cell: ({ name }) => name },
  { header: "Slug", wideOnly: true, cell: ({ slug }) => slug },
  {
    header: "Created",
    sort: "created_at",
    wideOnly: true,
    cell: ({ created_at }) => <Time iso={created_at} />,
  },
  { header: "Members", numeric: true, cell: ({ members }) => members },
];

export default function AdminPage(): ReactNode {
  const list = useList("name");
  const query = trpc.organizations.admin.list.useQuery(list.input, list.options);
  const drawer = useDrawer<OverseenOrganization>();
  return (
    <Page
      title="All organisations"
      about="You can see who is in each, make a member an owner, or delete it. Its data is for its members alone."
    >
      <DataTable
        label="organisations"
        list={list}
        query={query}
        columns={COLUMNS}
        onOpen={drawer.open}
      />
      {drawer.row && <AdminDrawer organization={drawer.row} onClose={drawer.close} />}
    </Page>
  );
}
