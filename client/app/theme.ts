import {
  type CSSVariablesResolver,
  colorsTuple,
  createTheme,
  defaultVariantColorsResolver,
  type MantineThemeOverride,
  type VariantColorsResolver,
} from "@mantine/core";
import type { Texts } from "../language/texts.ts";
import { accentOf, type Scheme, SURFACES } from "./accent.ts";

const DEFAULT_COLOR = "#3b5bdb";

/** `color` is the operator's. */
export function themeOf(color: string | null | undefined, { t }: Texts): MantineThemeOverride {
  return createTheme({
    primaryColor: "accent",
    primaryShade: 8,
    colors: { accent: colorsTuple(color ?? DEFAULT_COLOR) },
    variantColorResolver,
    defaultRadius: "md",
    cursorType: "pointer",
    respectReducedMotion: true,
    fontFamily: "Inter, system-ui, -apple-system, Segoe UI, Roboto, sans-serif",
    headings: {
      fontWeight: "650",
      sizes: {
        h1: { fontSize: "1.5rem" },
        h2: { fontSize: "1.0625rem" },
        h3: { fontSize: "1rem" },
      },
    },
    components: {
      InputError: { defaultProps: { role: "alert" } },
      Badge: { defaultProps: { variant: "light", tt: "none", fw: 600, miw: "max-content" } },
      Card: { defaultProps: { withBorder: true, padding: "lg", bg: "var(--mantine-color-body)" } },
      // Without a variant, Mantine would not ask for the button's colours.
      Button: { defaultProps: { variant: "filled" } },
      // As `header` elements, they would each be a second banner on the page.
      DrawerHeader: { defaultProps: { component: "div" } },
      ModalHeader: { defaultProps: { component: "div" } },
      CloseButton: { defaultProps: { "aria-label": t("common.close") } },
    },
  });
}

const variantColorResolver: VariantColorsResolver = (input) => {
  if (input.color !== "accent" || input.variant !== "filled") {
    return defaultVariantColorsResolver(input);
  }
  return {
    background: "var(--accent-button)",
    hover: "var(--accent-button-hover)",
    color: "var(--accent-button-text)",
    border: "1px solid var(--accent-button-edge)",
  };
};

/** Mantine's own greys and reds fall short of WCAG's contrast of 4.5 to 1. */
export const colours: CSSVariablesResolver = ({ colors }) => ({
  variables: {},
  light: {
    ...accentVariables(colors.accent?.[0], "light"),
    "--mantine-color-dimmed": "#5c636a",
    "--mantine-color-placeholder": "#6c737a",
    "--mantine-color-error": "#c92a2a",
    "--mantine-color-red-filled": "#c92a2a",
    "--mantine-color-red-filled-hover": "#a61e1e",
    "--mantine-color-indigo-light": "#e7edff",
    "--mantine-color-indigo-light-hover": "#dbe4ff",
    "--mantine-color-red-light-hover": "#ffd8d8",
    "--mantine-color-red-light-color": "#a61e1e",
    "--mantine-color-green-light-color": "#1b6429",
    "--mantine-color-yellow-light-color": "#7a4b00",
  },
  dark: {
    ...accentVariables(colors.accent?.[0], "dark"),
    "--mantine-color-dimmed": "#ababab",
    "--mantine-color-placeholder": "#9c9c9c",
    "--mantine-color-error": "#ff8787",
    "--mantine-color-red-filled": "#c92a2a",
    "--mantine-color-red-filled-hover": "#a61e1e",
  },
});

function accentVariables(color: string | undefined, scheme: Scheme): Record<string, string> {
  const accent = accentOf(color ?? DEFAULT_COLOR, scheme);
  return {
    "--page-background": SURFACES[scheme].page,
    "--accent-button": accent.button,
    "--accent-button-hover": accent.buttonHover,
    "--accent-button-text": accent.buttonText,
    "--accent-button-edge": accent.buttonEdge,
    "--mantine-color-anchor": accent.text,
    "--mantine-color-accent-text": accent.text,
    "--mantine-color-accent-outline": accent.text,
    "--mantine-color-accent-outline-hover": accent.tint,
    "--mantine-color-accent-filled": accent.control,
    "--mantine-color-accent-filled-hover": accent.control,
    "--mantine-color-accent-light": accent.tint,
    "--mantine-color-accent-light-hover": accent.tintHover,
    "--mantine-color-accent-light-color": accent.text,
  };
}
