import { Anchor, Typography } from "@mantine/core";
import type { ReactNode } from "react";
import ReactMarkdown, { type Components } from "react-markdown";

/** react-markdown has emptied any URL that could run a script. Such a link is left as its text. */
function SafeLink({ href, children }: { href?: string; children?: ReactNode }): ReactNode {
  if (!href) return children;
  // A relative link is meant from this page, and the browser would read it against <base>.
  const isRelative = !URL.canParse(href) && URL.canParse(href, location.href);
  const target = isRelative ? new URL(href, location.href).href : href;
  return (
    <Anchor href={target} rel="nofollow ugc noreferrer" underline="always" td="underline" inherit>
      {children}
    </Anchor>
  );
}

const COMPONENTS: Components = {
  a: SafeLink,
  // Loading an image would tell its host who is reading.
  img: ({ src, alt }) => <SafeLink href={src}>{alt || src}</SafeLink>,
  // The page's title is its only first-level heading.
  h1: "h2",
};

/** Raw HTML is shown as the text that it is. */
export function Markdown({ children }: { children: string }): ReactNode {
  return (
    <Typography className="wrap-anywhere">
      <ReactMarkdown components={COMPONENTS}>{children}</ReactMarkdown>
    </Typography>
  );
}

const INLINE = ["strong", "em", "code"];

/** The first paragraph, with its markup reduced to emphasis. */
export function Excerpt({ children }: { children: string }): ReactNode {
  const [paragraph = ""] = children
    .trimStart()
    .slice(0, 400)
    .split(/\n\s*\n/);
  return (
    <ReactMarkdown allowedElements={INLINE} unwrapDisallowed>
      {paragraph}
    </ReactMarkdown>
  );
}
