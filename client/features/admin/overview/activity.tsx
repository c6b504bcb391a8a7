import { Table, Text } from "@mantine/core";
import type { ReactNode } from "react";
import type { DayOfActivity } from "../../../../shared/admin.ts";
import { BarChart } from "./bar-chart.tsx";

// Text colours, which the theme keeps readable whatever the accent is.
const SERIES = [
  { field: "sign_ups", title: "Sign-ups", colour: "var(--mantine-color-anchor)" },
  { field: "sign_ins", title: "Sign-ins", colour: "var(--mantine-color-anchor)" },
  { field: "failures", title: "Failed sign-ins", colour: "var(--mantine-color-error)" },
] as const;

const DAY_FORMAT = new Intl.DateTimeFormat(undefined, {
  day: "numeric",
  month: "short",
  timeZone: "UTC",
});

/** A chart for each series, since on one scale the sign-ins would flatten the others. */
export function Activity({ days }: { days: DayOfActivity[] }): ReactNode {
  const named = days.map((each) => ({ ...each, label: DAY_FORMAT.format(new Date(each.day)) }));
  return (
    <>
      {SERIES.map(({ field, title, colour }) => (
        <BarChart
          key={field}
          title={title}
          colour={colour}
          bars={named.map((day) => ({ label: day.label, value: day[field] }))}
        />
      ))}
      <details>
        <Text component="summary" size="sm" w="fit-content" style={{ cursor: "pointer" }}>
          Show as a table
        </Text>
        <Table aria-label="Activity by day" mt="xs">
          <Table.Thead>
            <Table.Tr>
              <Table.Th>Day</Table.Th>
              {SERIES.map(({ title }) => (
                <Table.Th key={title} ta="right">
                  {title}
                </Table.Th>
              ))}
            </Table.Tr>
          </Table.Thead>
          <Table.Tbody>
            {[...named].reverse().map((day) => (
              <Table.Tr key={day.day}>
                <Table.Th scope="row" fw={400}>
                  {day.label}
                </Table.Th>
                {SERIES.map(({ field }) => (
                  <Table.Td key={field} ta="right">
                    {day[field].toLocaleString()}
                  </Table.Td>
                ))}
              </Table.Tr>
            ))}
          </Table.Tbody>
        </Table>
      </details>
    </>
  );
}
