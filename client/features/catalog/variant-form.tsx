import { Button, CloseButton, Fieldset, Group, Stack, Textarea, TextInput } from "@mantine/core";
import { useForm } from "@mantine/form";
import { randomId } from "@mantine/hooks";
import type { ReactNode } from "react";
import type { Variant } from "../../../shared/features/catalog.ts";
import { DialogForm, edited, trpc } from "../../index.ts";
import { amountOf, type Price } from "./amount.ts";

interface Props {
  productId: number;
  variant?: Variant;
  close: () => void;
}

function priceRow(price?: Price): Record<"key" | "currency" | "amount", string> {
  return { key: randomId(), currency: price?.currency ?? "", amount: price ? amountOf(price) : "" };
}

function readSpec(text: string): Variant["spec"] {
  const lines = text.split("\n").filter((line) => line.trim());
  return Object.fromEntries(
    lines
      .map((line) => line.split(":"))
      .map(([name = "", ...value]) => [name.trim(), value.join(":")]),
  );
}

export function VariantForm({ productId, variant, close }: Props): ReactNode {
  const create = trpc.catalog.variants.create.useMutation({ onSuccess: close });
  const update = trpc.catalog.variants.update.useMutation({ onSuccess: close });
  const form = useForm({
    initialValues: {
      sku: variant?.sku ?? "",
      spec: Object.entries(variant?.spec ?? {})
        .map(([name, value]) => `${name}: ${value}`)
        .join("\n"),
      prices: variant?.prices.map(priceRow) ?? [priceRow()],
    },
  });
  const { prices } = form.values;

  function save(values: typeof form.values): Promise<unknown> {
    const [product_id, spec] = [productId, readSpec(values.spec)];
    if (!variant) return create.mutateAsync({ ...values, product_id, spec });
    const changes = { ...edited(form), spec: form.isDirty("spec") ? spec : undefined };
    return update.mutateAsync({ ...changes, product_id, id: variant.id });
  }

  return (
    <DialogForm form={form} label="Save" close={close} onSubmit={save}>
      <TextInput label="SKU" required data-autofocus {...form.getInputProps("sku")} />
      <Textarea
        label="Spec"
        description="One to a line, as in color: blue."
        rows={3}
        {...form.getInputProps("spec")}
      />
      <Fieldset legend="Prices">
        <Stack gap="xs" align="flex-start">
          {prices.map(({ key }, index) => (
            <Group key={key} gap="xs" wrap="nowrap" align="flex-start">
              <TextInput
                aria-label={`Currency ${index + 1}`}
                placeholder="EUR"
                flex={1}
                {...form.getInputProps(`prices.${index}.currency`)}
              />
              <TextInput
                aria-label={`Amount ${index + 1}`}
                placeholder="19.99"
                inputMode="decimal"
                flex={1}
                {...form.getInputProps(`prices.${index}.amount`)}
              />
              <CloseButton
                aria-label={`Remove price ${index + 1}`}
                mt={4}
                disabled={prices.length === 1}
                onClick={() => form.removeListItem("prices", index)}
              />
            </Group>
          ))}
          <Button
            variant="default"
            size="xs"
            onClick={() => form.insertListItem("prices", priceRow())}
          >
            Add a currency
          </Button>
        </Stack>
      </Fieldset>
    </DialogForm>
  );
}
