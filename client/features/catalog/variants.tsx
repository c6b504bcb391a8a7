import { Group, Stack, Text, Title } from "@mantine/core";
import { type ReactNode, useState } from "react";
import type { Variant } from "../../../shared/features/catalog.ts";
import { DeleteButton, DialogButton, Empty, Loaded, Pager, trpc } from "../../index.ts";
import { amountOf } from "./amount.ts";
import { VariantForm } from "./variant-form.tsx";

export function Variants({
  productId,
  editable,
}: {
  productId: number;
  editable?: boolean;
}): ReactNode {
  const [page, setPage] = useState(1);
  const variants = trpc.catalog.variants.list.useQuery({ product_id: productId, page });
  return (
    <Stack gap="sm">
      <Group justify="space-between">
        <Title order={3}>Variants</Title>
        {editable && (
          <DialogButton
            label="Add variant"
            title="New variant"
            size="xs"
            dialog={(close) => <VariantForm productId={productId} close={close} />}
          />
        )}
      </Group>
      <Loaded query={variants}>
        {(list) => (
          <>
            {list.total === 0 && <Empty>No variants yet.</Empty>}
            <Stack component="ul" gap="sm" m={0} p={0}>
              {list.data.map((variant) => (
                <VariantRow key={variant.id} variant={variant} editable={editable} />
              ))}
            </Stack>
            <Pager page={list} onChange={setPage} />
          </>
        )}
      </Loaded>
    </Stack>
  );
}

function VariantRow({ variant, editable }: { variant: Variant; editable?: boolean }): ReactNode {
  const { id, product_id, sku, spec, prices } = variant;
  const remove = trpc.catalog.variants.delete.useMutation();
  return (
    <Group component="li" gap="xs" wrap="nowrap">
      <Stack gap={0} flex={1} className="wrap-anywhere">
        <Text size="sm" fw={500}>
          {sku}
        </Text>
        <Text size="xs" c="dimmed">
          {Object.entries(spec)
            .map(([name, value]) => `${name}: ${value}`)
            .join(" · ")}
        </Text>
        <Text size="xs">
          {prices.map((price) => `${amountOf(price)} ${price.currency}`).join(" · ")}
        </Text>
      </Stack>
      {editable && (
        <>
          <DialogButton
            label="Edit"
            title="Edit variant"
            size="xs"
            dialog={(close) => (
              <VariantForm productId={product_id} variant={variant} close={close} />
            )}
          />
          <DeleteButton
            what="this variant"
            size="xs"
            onConfirm={() => remove.mutateAsync({ id, product_id })}
          />
        </>
      )}
    </Group>
  );
}
