import { contrast, readableOn } from "../../shared/colors.ts";

export type Scheme = "light" | "dark";

/** What lies behind text: a card, the page, and a field. */
export const SURFACES = {
  light: { card: "#ffffff", page: "#f8f9fa", field: "#ffffff" },
  dark: { card: "#242424", page: "#1a1a1a", field: "#2e2e2e" },
} as const;

const [BLACK, WHITE] = ["#000000", "#ffffff"];

/** WCAG 2.2 asks these of text (1.4.3), and of the parts of a control (1.4.11). */
const [TEXT, CONTROL] = [4.5, 3];

/** The operator's colour, made lighter or darker for each use until it can be read there. */
export interface Accent {
  /** The main button keeps the colour itself. */
  button: string;
  buttonHover: string;
  buttonText: string;
  /** Outlines a button that would melt into the card. */
  buttonEdge: string;
  /** Focus rings and ticked boxes, on which Mantine draws in white. */
  control: string;
  /** Behind a badge, or the present page's link. */
  tint: string;
  tintHover: string;
  /** Links, and text on the tint. */
  text: string;
}

export function accentOf(color: string, scheme: Scheme): Accent {
  const { card, page, field } = SURFACES[scheme];
  const ink = scheme === "light" ? BLACK : WHITE;

  const buttonText = readableOn(color);
  const hovers = [BLACK, WHITE].map((towards) => mix(color, towards, 0.12));
  const buttonHover = hovers.find((each) => each !== color && contrast(each, buttonText) >= TEXT);

  const underWhite = shift(color, BLACK, [WHITE, SURFACES.light.page], TEXT);
  const control = shift(underWhite, ink, [card, page], CONTROL);
  const [tint, tintHover] = [mix(card, control, 0.12), mix(card, control, 0.2)];
  return {
    button: color,
    buttonHover: buttonHover ?? color,
    buttonText,
    buttonEdge: contrast(color, card) < 1.5 ? control : color,
    control,
    tint,
    tintHover,
    text: shift(color, ink, [card, page, field, tint, tintHover], TEXT),
  };
}

/** The nearest colour on the way to `towards` that has that contrast with all of `others`. */
function shift(color: string, towards: string, others: string[], ratio: number): string {
  for (let percent = 0; percent < 100; percent++) {
    const shifted = mix(color, towards, percent / 100);
    if (others.every((other) => contrast(shifted, other) >= ratio)) return shifted;
  }
  return towards;
}

function mix(from: string, to: string, share: number): string {
  const channels = [1, 3, 5].map((at) => {
    const read = (color: string): number => Number.parseInt(color.slice(at, at + 2), 16);
    return Math.round(read(from) + (read(to) - read(from)) * share);
  });
  return `#${channels.map((channel) => channel.toString(16).padStart(2, "0")).join("")}`;
}
