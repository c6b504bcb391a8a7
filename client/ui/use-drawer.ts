import { useState } from "react";

export interface DrawerState<Row> {
  isOpen: boolean;
  /** Undefined while a new one is being made. */
  row: Row | undefined;
  open(row?: Row): void;
  close(): void;
}

/** Which row a page's drawer is open on. */
export function useDrawer<Row>(): DrawerState<Row> {
  const [state, setState] = useState<{ row: Row | undefined }>();
  return {
    isOpen: state !== undefined,
    row: state?.row,
    open: (row) => setState({ row }),
    close: () => setState(undefined),
  };
}
