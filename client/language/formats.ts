/** A catalogue knows no region, but the browser does: `en-GB` puts the day first. */
function localeFor(language: string): string {
  const isVariant = (tag: string): boolean => `${tag}-`.startsWith(`${language}-`);
  return navigator.languages.filter(isWellFormed).find(isVariant) ?? language;
}

export function formatTime(language: string, iso: string, dateOnly = false): string {
  const timeStyle = dateOnly ? undefined : "short";
  return new Date(iso).toLocaleString(localeFor(language), { dateStyle: "medium", timeStyle });
}

export function formatNumber(language: string, number: number): string {
  return number.toLocaleString(localeFor(language));
}

/** Such as "in 15 minutes". It rounds up, so that nobody is told to come back too early. */
export function formatWait(language: string, seconds: number): string {
  const words = new Intl.RelativeTimeFormat(localeFor(language));
  if (seconds <= 60) return words.format(seconds, "second");
  if (seconds <= 2 * 3600) return words.format(Math.ceil(seconds / 60), "minute");
  return words.format(Math.ceil(seconds / 3600), "hour");
}

/** Chromium in a POSIX locale reports `en-US@posix`, on which `Intl` throws. */
function isWellFormed(tag: string): boolean {
  try {
    return Intl.getCanonicalLocales(tag).length > 0;
  } catch {
    return false;
  }
}
