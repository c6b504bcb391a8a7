import { readableOn } from "../../shared/colors.ts";
import { escapeHtml } from "../runtime/html.ts";

/** A mail's words. All of it is plain text. */
export interface Letter {
  language: string;
  subject: string;
  body: string;
  /** A list, and a code, that follow the body. */
  items: string[];
  code: string | undefined;
  action: { label: string; url: string; fallback: string } | undefined;
  note: string;
  /** In a notice, the note says when the button is needed, and so comes before it. */
  isNotice: boolean;
  footer: string | undefined;
}

export interface Brand {
  app: string;
  color: string | undefined;
  logoUrl: string | undefined;
}

export const DEFAULT_COLOR = "#364fc7";
const SMALL = "font-size:13px;color:#495057;overflow-wrap:anywhere";

export function asText({ body, items, code, action, note, isNotice, footer }: Letter): string {
  const list = items.map((item) => `- ${item}`).join("\n");
  const link = action && `${action.label}\n${action.url}`;
  const parts = [body, list, code, ...(isNotice ? [note, link] : [link, note]), footer];
  return parts.filter(Boolean).join("\n\n");
}

/** Mail programs drop style sheets and most layout, so this is one table with styles inline. */
export function asHtml(letter: Letter, { app, color = DEFAULT_COLOR, logoUrl }: Brand): string {
  const { language, subject, body, items, code, action, note, isNotice, footer } = letter;
  const paragraph = (html: string, style = ""): string =>
    `<p style="margin:0 0 20px;${style}">${html}</p>`;
  const logo = logoUrl
    ? `<img src="${escapeHtml(logoUrl)}" alt="" height="32" style="vertical-align:middle;margin-right:10px">`
    : "";
  const href = escapeHtml(action?.url ?? "");
  // The border keeps a white button visible.
  const button = `display:inline-block;padding:11px 20px;border-radius:6px;border:1px solid rgba(0,0,0,.2);background:${color};color:${readableOn(color)};font-weight:600;text-decoration:none`;

  const parts = [
    paragraph(logo + escapeHtml(app), "font-size:18px;font-weight:700"),
    paragraph(escapeHtml(body)),
    items.length > 0 &&
      `<ul style="margin:0 0 20px">${items.map((item) => `<li>${escapeHtml(item)}</li>`).join("")}</ul>`,
    code &&
      paragraph(
        escapeHtml(code),
        "font:700 28px/1.2 ui-monospace,Menlo,Consolas,monospace;letter-spacing:4px",
      ),
    isNotice && paragraph(escapeHtml(note)),
    action && paragraph(`<a href="${href}" style="${button}">${escapeHtml(action.label)}</a>`),
    !isNotice && paragraph(escapeHtml(note)),
    action &&
      paragraph(
        `${escapeHtml(action.fallback)}<br><a href="${href}" style="color:#495057;word-break:break-all">${href}</a>`,
        SMALL,
      ),
    footer && paragraph(escapeHtml(footer), SMALL),
  ];
  return `<!doctype html>
<html lang="${language}">
<head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1"><title>${escapeHtml(subject)}</title></head>
<body style="margin:0;padding:24px 12px;background:#f1f3f5">
<table role="presentation" align="center" width="100%" cellpadding="0" cellspacing="0" style="max-width:520px;background:#ffffff;border-radius:8px">
<tr><td style="padding:28px 28px 8px;font:16px/1.5 system-ui,-apple-system,'Segoe UI',Helvetica,Arial,sans-serif;color:#212529;overflow-wrap:anywhere">
${parts.filter(Boolean).join("\n")}
</td></tr>
</table>
</body>
</html>`;
}
