import { Checkbox, Select, Textarea, TextInput } from "@mantine/core";
import { useDebouncedValue } from "@mantine/hooks";
import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { type ReactNode, useState } from "react";
import type { Page } from "../../shared/paging.ts";
import type { IncludedRow } from "../../shared/relations.ts";
import { readNumber } from "./read-number.ts";

// Inputs whose value is what the API takes: null when empty, a number, or a time in UTC.

interface FieldProps<Value> {
  label: string;
  value?: Value | null;
  onChange(value: Value | null): void;
  error?: ReactNode;
  required?: boolean;
  "data-autofocus"?: boolean;
}

export function StringField({ value, onChange, ...props }: FieldProps<string>): ReactNode {
  return (
    <TextInput
      {...props}
      value={value ?? ""}
      onChange={({ target }) => onChange(target.value || null)}
    />
  );
}

export function TextField({ value, onChange, ...props }: FieldProps<string>): ReactNode {
  return (
    <Textarea
      {...props}
      rows={4}
      resize="vertical"
      value={value ?? ""}
      onChange={({ target }) => onChange(target.value || null)}
    />
  );
}

export function NumberField({ value, onChange, ...props }: FieldProps<number | string>): ReactNode {
  return (
    <TextInput
      {...props}
      defaultValue={value ?? ""}
      onChange={({ target }) => onChange(readNumber(target.value))}
    />
  );
}

export function FlagField({ value, onChange, ...props }: FieldProps<boolean>): ReactNode {
  return (
    <Checkbox
      {...props}
      checked={value ?? false}
      onChange={({ target }) => onChange(target.checked)}
    />
  );
}

export function TimeField({ value, onChange, ...props }: FieldProps<string>): ReactNode {
  const time = value ? new Date(value) : undefined;
  const local =
    time && new Date(time.getTime() - time.getTimezoneOffset() * 60_000).toISOString().slice(0, 16);
  return (
    <TextInput
      {...props}
      type="datetime-local"
      max="9999-12-31T23:59"
      defaultValue={local}
      onChange={({ target }) =>
        onChange(target.value ? new Date(target.value).toISOString() : null)
      }
    />
  );
}

/** What a row is called: the text of one of its fields, or else its number. */
export function labelOf(row: IncludedRow | null | undefined, field: string): string {
  if (!row) return "";
  const text = row[field];
  return typeof text === "string" && text ? text.slice(0, 100) : `No. ${row.id}`;
}

interface PickerProps extends FieldProps<number> {
  find(search: string): Promise<Page<IncludedRow>>;
  labelField: string;
  /** The row that was chosen before, which the first page of results may lack. */
  current?: IncludedRow | null;
}

/** Chooses a parent by searching on the server, so that it works for any number of rows. */
export function Picker({
  value,
  onChange,
  find,
  labelField,
  current,
  ...props
}: PickerProps): ReactNode {
  const [chosen, setChosen] = useState(current);
  const [typed, setTyped] = useState("");
  const [search] = useDebouncedValue(typed === labelOf(chosen, labelField) ? "" : typed, 200);
  const { data } = useQuery({
    queryKey: ["picker", props.label, search],
    queryFn: () => find(search),
    placeholderData: keepPreviousData,
  });
  const found = data?.data ?? [];
  const rows = chosen && !found.some(({ id }) => id === chosen.id) ? [...found, chosen] : found;

  const options = rows.map((row) => ({ value: String(row.id), label: labelOf(row, labelField) }));
  const unlisted = (data?.total ?? 0) - found.length;
  const hint = { value: "", label: `${unlisted} more. Type to narrow the list.`, disabled: true };

  return (
    <Select
      required
      {...props}
      searchable
      autoSelectOnBlur
      placeholder="Type to search"
      allowDeselect={false}
      nothingFoundMessage="Nothing found."
      comboboxProps={{ withinPortal: false }}
      data={unlisted > 0 ? [...options, hint] : options}
      filter={(all) => all.options}
      value={value ? String(value) : null}
      onSearchChange={setTyped}
      onChange={(id) => {
        setChosen(rows.find((row) => String(row.id) === id));
        onChange(Number(id));
      }}
    />
  );
}
