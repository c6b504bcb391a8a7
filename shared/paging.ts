import { z } from "zod";
import { text, wholeNumber } from "./fields.ts";
import { LIMITS } from "./limits.ts";

export interface ListQuery<Field extends string = string> {
  limit?: number;
  offset?: number;
  page?: number;
  page_size?: number;
  search?: string;
  sort?: Field | `-${Field}`;
}

export interface Page<Row> {
  data: Row[];
  total: number;
  limit: number;
  offset: number;
}

/** Every list can be sorted by these. */
export type AgeField = "id" | "created_at";

type ListShape<Field extends string> = {
  [Key in keyof ListQuery]-?: z.ZodOptional<
    z.ZodType<NonNullable<ListQuery<Field>[Key]>, NonNullable<ListQuery<Field>[Key]>>
  >;
};

/** The parameters that every list takes, to be spread beside its own filters. */
export function listParameters<const Field extends string = never>(
  ...sortable: Field[]
): ListShape<Field | AgeField> {
  const fields: (Field | AgeField)[] = ["id", "created_at", ...sortable];
  const orders = fields.flatMap((field) => [field, `-${field}` as const]);
  return {
    limit: wholeNumber(1).optional(),
    offset: wholeNumber(0, LIMITS.offset).optional(),
    page: wholeNumber(1, LIMITS.offset / LIMITS.pageSize).optional(),
    page_size: wholeNumber(1).optional(),
    search: text(LIMITS.search).trim().optional(),
    sort: z
      .literal(orders, `Must be one of ${fields.join(", ")}, with a leading - for descending.`)
      .optional(),
  };
}

export function pageOf<Row extends z.ZodType>(
  row: Row,
): z.ZodType<Page<z.output<Row>>, Page<z.input<Row>>> {
  return z.object({ data: z.array(row), total: z.int(), limit: z.int(), offset: z.int() });
}
