import { type ReactNode, useEffect, useState } from "react";
import { useTexts } from "../language/current.ts";
import { formatTime } from "../language/formats.ts";

export function Time({ iso, dateOnly }: { iso: string; dateOnly?: boolean }): ReactNode {
  const { language } = useTexts();
  return <time dateTime={iso}>{formatTime(language, iso, dateOnly)}</time>;
}

/** The whole seconds until a time on this device's clock, counting down. */
export function useSecondsUntil(deadline: number): number {
  const [, setTick] = useState(0);
  const seconds = Math.max(0, Math.ceil((deadline - Date.now()) / 1000));
  const isRunning = seconds > 0;
  useEffect(() => {
    if (!isRunning) return;
    const timer = setInterval(() => setTick((tick) => tick + 1), 1000);
    return () => clearInterval(timer);
  }, [isRunning]);
  return seconds;
}

export function minutesAndSeconds(seconds: number): string {
  return `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, "0")}`;
}
