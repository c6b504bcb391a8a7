import { Group, Text, Title } from "@mantine/core";
import { type PointerEvent, type ReactNode, useState } from "react";

const HEIGHT = 88;

interface Bar {
  label: string;
  value: number;
}

interface Props {
  title: string;
  colour: string;
  bars: Bar[];
}

/** The drawing stretches to any width, so its text is HTML, which keeps its size. */
export function BarChart({ title, colour, bars }: Props): ReactNode {
  const [pointedAt, setPointedAt] = useState<Bar>();
  const total = bars.reduce((sum, { value }) => sum + value, 0);
  const most = Math.max(...bars.map(({ value }) => value));
  const peak = bars.find(({ value }) => value === most);
  const summary = total > 0 && peak ? `Most on ${describe(peak)}` : "None in this period";

  function point({ clientX, currentTarget }: PointerEvent): void {
    const { left, width } = currentTarget.getBoundingClientRect();
    setPointedAt(bars[Math.floor(((clientX - left) / width) * bars.length)]);
  }

  return (
    <div>
      <Group justify="space-between" align="baseline" gap="xs" mb={6}>
        <Title order={3} fz="sm" fw={500}>
          {title}{" "}
          <Text span fw={650} fz="md" ml={4}>
            {total.toLocaleString()}
          </Text>
        </Title>
        <Text size="xs" c="dimmed" aria-hidden>
          {pointedAt ? describe(pointedAt) : summary}
        </Text>
      </Group>
      <svg
        role="img"
        aria-label={`${title} by day. ${summary}.`}
        viewBox={`0 0 ${bars.length} ${HEIGHT}`}
        preserveAspectRatio="none"
        width="100%"
        height={HEIGHT}
        style={{ display: "block", borderBottom: "1px solid var(--mantine-color-default-border)" }}
        onPointerDown={point}
        onPointerMove={point}
        onPointerLeave={() => setPointedAt(undefined)}
      >
        {bars.map(({ label, value }, index) => {
          // A day with any at all must differ from a day with none.
          const height = value > 0 ? Math.max((value / most) * HEIGHT, 2) : 0;
          return (
            <g key={label}>
              {label === pointedAt?.label && (
                <rect x={index} width={1} height={HEIGHT} fill={colour} opacity={0.15} />
              )}
              <rect
                x={index + 0.15}
                y={HEIGHT - height}
                width={0.7}
                height={height}
                fill={colour}
              />
            </g>
          );
        })}
      </svg>
      <Group justify="space-between" fz="xs" c="dimmed" mt={2} aria-hidden>
        <span>{bars[0]?.label}</span>
        <span>{bars.at(-1)?.label}</span>
      </Group>
    </div>
  );
}

function describe({ label, value }: Bar): string {
  return `${label}: ${value.toLocaleString()}`;
}
