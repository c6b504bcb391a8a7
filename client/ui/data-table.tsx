import { Anchor, Card, Table, UnstyledButton } from "@mantine/core";
import type { ReactNode } from "react";
import { ListView, type ListViewProps } from "./list-view.tsx";
import type { List } from "./use-list.ts";

export interface Column<Row> {
  header: string;
  cell: (row: Row) => ReactNode;
  /** The field that the header sorts by. */
  sort?: string;
  /** Left out on a narrow screen. */
  wideOnly?: boolean;
  numeric?: boolean;
}

interface Props<Row> extends Omit<ListViewProps<Row>, "children"> {
  columns: Column<Row>[];
  /** Makes the first cell of each row a button. */
  onOpen?: (row: Row) => void;
  /** Limits that to some rows. */
  mayOpen?: (row: Row) => boolean;
}

export function DataTable<Row extends { id: number }>({
  columns,
  onOpen,
  mayOpen = () => true,
  ...view
}: Props<Row>): ReactNode {
  const cell = (row: Row, column: Column<Row>): ReactNode =>
    onOpen && column === columns[0] && mayOpen(row) ? (
      <Anchor
        component="button"
        type="button"
        inherit
        fw={500}
        ta="left"
        miw="6.5rem"
        onClick={() => onOpen(row)}
      >
        {column.cell(row)}
      </Anchor>
    ) : (
      column.cell(row)
    );

  return (
    <ListView {...view}>
      {(rows) => (
        <Card padding={0} style={{ overflowX: "auto" }}>
          <Table
            aria-label={view.label}
            verticalSpacing="sm"
            horizontalSpacing="md"
            highlightOnHover
          >
            <Table.Thead>
              <Table.Tr>
                {columns.map((column) => (
                  <Header key={column.header} column={column} list={view.list} />
                ))}
              </Table.Tr>
            </Table.Thead>
            <Table.Tbody>
              {rows.map((row) => (
                <Table.Tr key={row.id}>
                  {columns.map((column) => (
                    <Table.Td key={column.header} className="wrap-anywhere" {...layout(column)}>
                      {cell(row, column)}
                    </Table.Td>
                  ))}
                </Table.Tr>
              ))}
            </Table.Tbody>
          </Table>
        </Card>
      )}
    </ListView>
  );
}

function layout<Row>({ wideOnly, numeric }: Column<Row>): { visibleFrom?: "md"; ta?: "right" } {
  return { visibleFrom: wideOnly ? "md" : undefined, ta: numeric ? "right" : undefined };
}

function Header<Row>({ column, list }: { column: Column<Row>; list: List }): ReactNode {
  const { header, sort } = column;
  if (!sort) return <Table.Th {...layout(column)}>{header}</Table.Th>;

  const order = list.input.sort ?? "-created_at";
  const direction = order === sort ? "ascending" : order === `-${sort}` ? "descending" : "none";
  return (
    <Table.Th {...layout(column)} aria-sort={direction}>
      <UnstyledButton
        fz="inherit"
        style={{ whiteSpace: "nowrap" }}
        onClick={() => list.set("sort", direction === "ascending" ? `-${sort}` : sort)}
      >
        {header}
        <span aria-hidden>{{ ascending: " ↑", descending: " ↓", none: "" }[direction]}</span>
      </UnstyledButton>
    </Table.Th>
  );
}
