import { Button, Text } from "@mantine/core";
import { Component, type ReactNode } from "react";
import { NarrowCard } from "../ui/narrow-card.tsx";

/** Mostly catches a page whose script could not be fetched: offline, or after an upgrade. */
export class CrashBoundary extends Component<{ children: ReactNode }, { crashed: boolean }> {
  override state: { crashed: boolean } = { crashed: false };

  static getDerivedStateFromError(): { crashed: boolean } {
    return { crashed: true };
  }

  override render(): ReactNode {
    if (!this.state.crashed) return this.props.children;
    return (
      <NarrowCard title="This page did not load">
        <Text size="sm">You may be offline, or the app may have been updated.</Text>
        <Button onClick={() => location.reload()}>Reload</Button>
      </NarrowCard>
    );
  }
}
