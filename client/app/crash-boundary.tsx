import { Button } from "@mantine/core";
import { Component, type ReactNode } from "react";
import { useTexts } from "../language/current.ts";
import { NarrowCard } from "../ui/narrow-card.tsx";

/** Mostly catches a page whose script could not be fetched: offline, or after an upgrade. */
export class CrashBoundary extends Component<{ children: ReactNode }, { crashed: boolean }> {
  override state: { crashed: boolean } = { crashed: false };

  static getDerivedStateFromError(): { crashed: boolean } {
    return { crashed: true };
  }

  override render(): ReactNode {
    return this.state.crashed ? <Crashed /> : this.props.children;
  }
}

function Crashed(): ReactNode {
  const { t } = useTexts();
  return (
    <NarrowCard title={t("states.crashed")} about={t("states.crashedWhy")}>
      <Button onClick={() => location.reload()}>{t("states.reload")}</Button>
    </NarrowCard>
  );
}
