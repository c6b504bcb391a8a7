/** One entry of the file, or what is wrong with it. In CSV and JSON lines, `row` is the line. */
export type Entry = { row: number } & ({ value: unknown } | { fault: string });
