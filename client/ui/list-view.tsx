import { Group, NativeSelect, Pagination, Stack, Text, TextInput } from "@mantine/core";
import { useDebouncedCallback } from "@mantine/hooks";
import { type ReactNode, useEffect, useRef } from "react";
import { LIMITS } from "../../shared/limits.ts";
import type { Page } from "../../shared/paging.ts";
import { useTexts } from "../language/current.ts";
import { formatNumber } from "../language/formats.ts";
import { Empty, Loaded, type Query } from "./states.tsx";
import type { List } from "./use-list.ts";

export interface ListViewProps<Row> {
  /** The rows' name, in the plural and in lower case. */
  label: string;
  list: List;
  query: Query<Page<Row>>;
  filters?: ReactNode;
  children: (rows: Row[]) => ReactNode;
}

/** What every list has around its rows: search, filters, paging, and the states with no rows. */
export function ListView<Row>({
  label,
  list,
  query,
  filters,
  children,
}: ListViewProps<Row>): ReactNode {
  function nothingHere(total: number): string {
    if (total > 0) return "This page is past the end.";
    return list.isFiltered ? `No ${label} match.` : `No ${label} yet.`;
  }

  return (
    <Stack>
      <Group gap="xs">
        <SearchBox label={`Search ${label}`} list={list} />
        {filters}
      </Group>
      <Loaded query={query}>
        {(page) => (
          <>
            {page.data.length > 0 ? children(page.data) : <Empty>{nothingHere(page.total)}</Empty>}
            <Pager page={page} onChange={(number) => list.set("page", String(number))} />
          </>
        )}
      </Loaded>
    </Stack>
  );
}

function SearchBox({ label, list }: { label: string; list: List }): ReactNode {
  const input = useRef<HTMLInputElement>(null);
  const search = useDebouncedCallback((text: string) => list.set("search", text), 250);
  const inUrl = list.input.search ?? "";
  // The URL can change without typing, by a link or the back button.
  useEffect(() => {
    if (input.current && input.current !== document.activeElement) input.current.value = inUrl;
  }, [inUrl]);

  return (
    <TextInput
      ref={input}
      type="search"
      aria-label={label}
      placeholder={label}
      maxLength={LIMITS.search}
      onChange={(event) => search(event.currentTarget.value)}
      flex="1 1 12rem"
    />
  );
}

interface FilterProps {
  list: List;
  name: string;
  label: string;
  /** What the absence of the filter is called. */
  all: string;
  /** Labels by value. */
  choices: Record<string, string>;
}

export function Filter({ list, name, label, all, choices }: FilterProps): ReactNode {
  const data = Object.entries({ "": all, ...choices }).map(([value, text]) => ({
    value,
    label: text,
  }));
  return (
    <NativeSelect
      aria-label={label}
      data={data}
      value={list.filter(name, Object.keys(choices)) ?? ""}
      onChange={(event) => list.set(name, event.currentTarget.value)}
    />
  );
}

interface PagerProps {
  page: Page<unknown>;
  onChange: (number: number) => void;
}

export function Pager({ page: { data, total, limit, offset }, onChange }: PagerProps): ReactNode {
  const { t, language } = useTexts();
  if (total <= limit && offset === 0) return null;
  const range = {
    from: offset + 1,
    to: offset + data.length,
    total: formatNumber(language, total),
  };
  return (
    <Group justify="space-between">
      <Text size="sm" c="dimmed">
        {data.length > 0 && t("pager.range", range)}
      </Text>
      <Pagination
        size="sm"
        total={Math.max(1, Math.ceil(total / limit))}
        value={offset / limit + 1}
        onChange={onChange}
        getItemProps={(number) => ({ "aria-label": t("pager.page", { number }) })}
        getControlProps={(control) => ({
          "aria-label": t(control === "next" ? "pager.next" : "pager.previous"),
        })}
      />
    </Group>
  );
}
