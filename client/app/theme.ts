import { type CSSVariablesResolver, createTheme, type MantineThemeOverride } from "@mantine/core";

export const theme: MantineThemeOverride = createTheme({
  primaryColor: "indigo",
  primaryShade: 8,
  defaultRadius: "md",
  cursorType: "pointer",
  respectReducedMotion: true,
  fontFamily: "Inter, system-ui, -apple-system, Segoe UI, Roboto, sans-serif",
  headings: {
    fontWeight: "650",
    sizes: { h1: { fontSize: "1.5rem" }, h2: { fontSize: "1.0625rem" }, h3: { fontSize: "1rem" } },
  },
  components: {
    InputError: { defaultProps: { role: "alert" } },
    Badge: { defaultProps: { variant: "light", tt: "none", fw: 600, miw: "max-content" } },
    Card: { defaultProps: { withBorder: true, padding: "lg", bg: "var(--mantine-color-body)" } },
    // As `header` elements, they would each be a second banner on the page.
    DrawerHeader: { defaultProps: { component: "div" } },
    ModalHeader: { defaultProps: { component: "div" } },
    CloseButton: { defaultProps: { "aria-label": "Close" } },
  },
});

/** Mantine's own greys and reds fall short of WCAG's contrast of 4.5 to 1. */
export const colours: CSSVariablesResolver = () => ({
  variables: {},
  light: {
    "--page-background": "#f8f9fa",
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
    "--page-background": "#1a1a1a",
    "--mantine-color-dimmed": "#ababab",
    "--mantine-color-placeholder": "#9c9c9c",
    "--mantine-color-error": "#ff8787",
    "--mantine-color-anchor": "#91a7ff",
    "--mantine-color-red-filled": "#c92a2a",
    "--mantine-color-red-filled-hover": "#a61e1e",
  },
});
