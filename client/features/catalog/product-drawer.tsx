import { Checkbox, SimpleGrid, Stack, Text, Textarea, TextInput, Title } from "@mantine/core";
import { useForm } from "@mantine/form";
import type { ReactNode } from "react";
import type { Product } from "../../../shared/features/catalog.ts";
import {
  DeleteButton,
  edited,
  Facts,
  Form,
  FormDrawer,
  readNumber,
  SideDrawer,
  sendEntry,
  trpc,
} from "../../index.ts";
import { Variants } from "./variants.tsx";

interface Props {
  product: Product | undefined;
  onClose: () => void;
}

export function ProductDrawer({ product, onClose }: Props): ReactNode {
  const create = trpc.catalog.products.create.useMutation();
  const update = trpc.catalog.products.update.useMutation();
  const remove = trpc.catalog.products.delete.useMutation({ onSuccess: onClose });
  const {
    name = "",
    sku = "",
    brand = "",
    category = "",
    description = "",
    active = true,
  } = product ?? {};
  const price = product?.price.toFixed(2) ?? "";
  const form = useForm({
    initialValues: { name, sku, price, brand, category, description, active },
  });

  return (
    <FormDrawer
      title={product?.name ?? "New product"}
      form={form}
      onClose={onClose}
      onSubmit={(values) =>
        product
          ? update.mutateAsync({ id: product.id, ...edited(form) })
          : create.mutateAsync(values)
      }
      actions={
        product && (
          <DeleteButton
            what="this product"
            onConfirm={() => remove.mutateAsync({ id: product.id })}
          >
            It can be restored from the list of deleted products.
          </DeleteButton>
        )
      }
      below={
        product && (
          <>
            <Stock product={product} />
            <Variants productId={product.id} editable />
          </>
        )
      }
    >
      <TextInput label="Name" required data-autofocus {...form.getInputProps("name")} />
      <SimpleGrid cols={2}>
        <TextInput label="SKU" required {...form.getInputProps("sku")} />
        <TextInput label="Price" required inputMode="decimal" {...form.getInputProps("price")} />
        <TextInput label="Brand" {...form.getInputProps("brand")} />
        <TextInput label="Category" {...form.getInputProps("category")} />
      </SimpleGrid>
      <Textarea label="Description" rows={2} {...form.getInputProps("description")} />
      <Checkbox label="Active" {...form.getInputProps("active", { type: "checkbox" })} />
    </FormDrawer>
  );
}

/** The same, for those who may only read. */
export function ProductDetails({ product, onClose }: Props & { product: Product }): ReactNode {
  const { id, name, sku, price, stock, brand, category, description } = product;
  return (
    <SideDrawer title={name} onClose={onClose}>
      <Facts
        facts={{
          SKU: sku,
          Price: price.toFixed(2),
          Stock: stock,
          Brand: brand,
          Category: category,
          Description: description,
        }}
      />
      <Variants productId={id} />
    </SideDrawer>
  );
}

/** A change, not a new total, so that it adds up with whatever others are doing. */
function Stock({ product: { id, stock } }: { product: Product }): ReactNode {
  const form = useForm({ initialValues: { quantity: "" } });
  const change = trpc.catalog.products.changeStock.useMutation();
  // The server says what is wrong with one that is no number.
  const send = (text: string): Promise<unknown> =>
    change.mutateAsync({ id, quantity: readNumber(text) as number });
  const current = trpc.catalog.products.get.useQuery({ id });
  return (
    <Stack gap="xs">
      <Title order={3}>Stock</Title>
      <Text size="sm" role="status">
        {current.data?.stock ?? stock} in stock
      </Text>
      <Form
        form={form}
        label="Change stock"
        inline
        onSubmit={({ quantity }) => sendEntry(form, "quantity", send(quantity))}
      >
        <TextInput
          aria-label="Quantity"
          placeholder="5 adds, -5 takes"
          flex={1}
          {...form.getInputProps("quantity")}
        />
      </Form>
    </Stack>
  );
}
