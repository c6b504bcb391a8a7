/** WCAG 2's contrast ratio of two `#rrggbb` colours, from 1 to 21. Ordinary text needs 4.5. */
export function contrast(a: string, b: string): number {
  const [first, second] = [luminance(a) + 0.05, luminance(b) + 0.05];
  return Math.max(first, second) / Math.min(first, second);
}

/** Black or white. One of the two always has a contrast of 4.5 or more. */
export function readableOn(background: string): string {
  return contrast(background, "#ffffff") >= 4.5 ? "#ffffff" : "#000000";
}

function luminance(color: string): number {
  const [red = 0, green = 0, blue = 0] = [1, 3, 5].map((start) => {
    const value = Number.parseInt(color.slice(start, start + 2), 16) / 255;
    return value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4;
  });
  return 0.2126 * red + 0.7152 * green + 0.0722 * blue;
}
