import { Table } from "@mantine/core";
import type { ReactNode } from "react";

/** Values by name, one to a row. */
export function Facts({ facts }: { facts: Record<string, ReactNode> }): ReactNode {
  return (
    <Table withRowBorders={false} horizontalSpacing={0} verticalSpacing={4}>
      <Table.Tbody>
        {Object.entries(facts).map(([name, value]) => (
          <Table.Tr key={name}>
            <Table.Th
              scope="row"
              w="6.5rem"
              pr="sm"
              c="dimmed"
              fw={400}
              style={{ verticalAlign: "top", whiteSpace: "nowrap" }}
            >
              {name}
            </Table.Th>
            <Table.Td className="wrap-anywhere">{value}</Table.Td>
          </Table.Tr>
        ))}
      </Table.Tbody>
    </Table>
  );
}
