import { Badge, Button } from "@mantine/core";
import type { ReactNode } from "react";
import type { Product } from "../../../shared/features/catalog.ts";
import {
  type Column,
  ConfirmButton,
  DataTable,
  Filter,
  Page,
  trpc,
  useDrawer,
  useList,
  useSession,
} from "../../index.ts";
import { ProductDetails, ProductDrawer } from "./product-drawer.tsx";

const COLUMNS: Column<Product>[] = [
  { header: "Name", sort: "name", cell: (product) => product.name },
  { header: "SKU", sort: "sku", wideOnly: true, cell: (product) => product.sku },
  { header: "Category", sort: "category", wideOnly: true, cell: (product) => product.category },
  { header: "Price", sort: "price", numeric: true, cell: (product) => product.price.toFixed(2) },
  { header: "Stock", sort: "stock", numeric: true, cell: (product) => product.stock },
];

const STATUS: Column<Product> = {
  header: "Status",
  wideOnly: true,
  cell: ({ active }) => (
    <Badge color={active ? "green" : "gray"}>{active ? "Active" : "Inactive"}</Badge>
  ),
};
const RESTORE: Column<Product> = { header: "Restore", cell: ({ id }) => <Restore id={id} /> };

export default function CatalogPage(): ReactNode {
  const { isAdmin } = useSession();
  const list = useList("name", "sku", "category", "price", "stock");
  const deleted = isAdmin && list.flag("deleted");
  const products = trpc.catalog.products.list.useQuery(
    { ...list.input, active: list.flag("active"), deleted },
    list.options,
  );
  const drawer = useDrawer<Product>();

  const filters = (
    <>
      <Filter
        list={list}
        name="active"
        label="Filter by status"
        all="Any status"
        choices={{ true: "Active", false: "Inactive" }}
      />
      {isAdmin && (
        <Filter
          list={list}
          name="deleted"
          label="Show"
          all="Current"
          choices={{ true: "Deleted" }}
        />
      )}
    </>
  );

  return (
    <Page
      title="Catalog"
      about="Anyone signed in can look. Only admins can change it."
      actions={isAdmin && <Button onClick={() => drawer.open()}>New product</Button>}
    >
      <DataTable
        label="products"
        list={list}
        query={products}
        columns={[...COLUMNS, deleted ? RESTORE : STATUS]}
        onOpen={deleted ? undefined : drawer.open}
        filters={filters}
      />
      {drawer.isOpen && isAdmin && <ProductDrawer product={drawer.row} onClose={drawer.close} />}
      {drawer.row && !isAdmin && <ProductDetails product={drawer.row} onClose={drawer.close} />}
    </Page>
  );
}

function Restore({ id }: { id: number }): ReactNode {
  const restore = trpc.catalog.products.restore.useMutation();
  return (
    <ConfirmButton
      label="Restore"
      title="Restore this product?"
      size="xs"
      harmless
      onConfirm={() => restore.mutateAsync({ id })}
    >
      It comes back with its variants, unless one of their SKUs has been taken.
    </ConfirmButton>
  );
}
