/** The first wanted language that is available. `de-AT` is served by `de`, and `pt` by `pt-BR`. */
export function chooseLanguage(
  wanted: readonly (string | null | undefined)[],
  available: readonly string[],
): string | undefined {
  const lower = (code: string): string => code.toLowerCase().replaceAll("_", "-");
  const base = (code: string): string | undefined => lower(code).split("-")[0];
  for (const code of wanted) {
    if (!code) continue;
    const match =
      available.find((each) => lower(each) === lower(code)) ??
      available.find((each) => lower(each) === base(code)) ??
      available.find((each) => base(each) === base(code));
    if (match) return match;
  }
  return undefined;
}

/** The languages of an `Accept-Language` header, best first (RFC 9110 section 12.5.4). */
export function acceptedLanguages(header = ""): string[] {
  const entries = header.split(",", 20).map((entry) => {
    const [code = "", weight = "1"] = entry.trim().split(/\s*;\s*q=/i);
    return { code, weight: Number(weight) };
  });
  const wanted = entries.filter(({ code, weight }) => code && weight > 0);
  return wanted.sort((a, b) => b.weight - a.weight).map(({ code }) => code);
}
