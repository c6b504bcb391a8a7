export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export const figure = (value) => Number(value.toPrecision(3)).toLocaleString("en");

/** The median, and the range in brackets. */
export function spread(values) {
  return `${figure(median(values))} (${figure(Math.min(...values))}–${figure(Math.max(...values))})`;
}

/** A row of a table. The ratio is taken round by round, since the two of one round met the same noise. */
export function comparison(name, ours, peer, theirs) {
  const ratios = ours.map((value, round) => value / theirs[round]);
  return [name, figure(median(ours)), peer, figure(median(theirs)), spread(ratios)];
}

export function table(header, rows) {
  console.log(
    ["", header, header.map(() => "---"), ...rows]
      .map((cells) => cells && `| ${cells.join(" | ")} |`)
      .join("\n"),
  );
}

/** Horizontal bars of the medians, with whiskers for the ranges. */
export function chart(title, samples) {
  const entries = Object.entries(samples).sort(([, a], [, b]) => median(b) - median(a));
  const x = (value) =>
    Math.round(280 + (380 * value) / Math.max(...entries.flatMap(([, values]) => values)));
  const bars = entries.map(([name, values], index) => {
    const y = 46 + index * 28;
    const [low, high] = [x(Math.min(...values)), x(Math.max(...values))];
    return `  <text x="270" y="${y + 14}" text-anchor="end">${name}</text>
  <rect x="280" y="${y}" width="${x(median(values)) - 280}" height="20" fill="${name.startsWith("Gatehouse") ? "#3b5bdb" : "#adb5bd"}" />
  <path d="M${low} ${y + 10}H${high}" stroke="#212529" />
  <text x="${high + 6}" y="${y + 14}">${figure(median(values))}</text>`;
  });
  const height = 56 + entries.length * 28;
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 730 ${height}" font-family="sans-serif" font-size="13" fill="#212529">
  <title>${title}</title>
  <rect width="730" height="${height}" fill="#fff" />
  <text x="12" y="26" font-weight="bold">${title}</text>
${bars.join("\n")}
</svg>
`;
}
