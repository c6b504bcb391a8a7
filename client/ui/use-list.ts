import { keepPreviousData } from "@tanstack/react-query";
import { useSearchParams } from "react-router";
import { LIMITS } from "../../shared/limits.ts";

export interface List<Field extends string = string> {
  /** For the list's procedure. */
  input: { search: string | undefined; sort: Field | `-${Field}` | undefined; page: number };
  /** For its `useQuery`, so that the rows stay in place while the next ones load. */
  options: { placeholderData: typeof keepPreviousData };
  isFiltered: boolean;
  /** A filter's value, if it is one of the `choices`. */
  filter<Choice extends string = string>(
    name: string,
    choices?: readonly Choice[],
  ): Choice | undefined;
  flag(name: string): boolean | undefined;
  /** Any change but that of `page` goes back to the first page. */
  set(name: string, value: string | undefined): void;
}

/** A list's search, sort, page and filters. They live in the URL, to survive a reload or a link. */
export function useList<const Field extends string = never>(
  ...sortable: Field[]
): List<Field | "created_at"> {
  const [parameters, setParameters] = useSearchParams();

  function filter<Choice extends string>(
    name: string,
    choices?: readonly Choice[],
  ): Choice | undefined {
    const value = (parameters.get(name) || undefined) as Choice | undefined;
    return value && (choices?.includes(value) ?? true) ? value : undefined;
  }

  function set(name: string, value: string | undefined): void {
    // Not `parameters`: a debounced search may fire after another change has been made.
    const next = new URLSearchParams(location.search);
    next.delete("page");
    if (value) next.set(name, value);
    else next.delete(name);
    setParameters(next, { replace: name === "search" });
  }

  const orders = ["created_at" as const, ...sortable].flatMap((field) => [
    field,
    `-${field}` as const,
  ]);
  const page = /^[1-9]\d{0,5}$/.test(filter("page") ?? "") ? Number(filter("page")) : 1;
  return {
    input: {
      search: filter("search")?.slice(0, LIMITS.search),
      sort: filter("sort", orders),
      page,
    },
    options: { placeholderData: keepPreviousData },
    isFiltered: [...parameters.keys()].some((name) => name !== "page" && name !== "sort"),
    filter,
    flag: (name) =>
      ({ true: true, false: false, "": undefined })[filter(name, ["true", "false"]) ?? ""],
    set,
  };
}
