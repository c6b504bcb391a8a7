// The templates write valid code in any layout. Biome then formats it and sorts its imports.

import { type Layout, sourceOf } from "../layout.ts";

type Part = string | false | undefined | Part[];

/** A template whose false parts are left out, and whose lists are joined as they are. */
export function code(strings: TemplateStringsArray, ...parts: Part[]): string {
  const render = (part: Part): string =>
    Array.isArray(part) ? part.map(render).join("") : part || "";
  return strings.map((text, index) => text + render(parts[index])).join("");
}

export function quoted(names: string[]): string {
  return names.map((name) => `"${name}"`).join(", ");
}

/** Puts above `body` the imports that it uses, out of those that it might. */
export function withImports(
  layout: Layout,
  available: Record<string, string>,
  body: string,
): string {
  // A string, a comment, a property or a key is no use of an import, though a field may share its name.
  const bare = body.replace(/"[^"\n]*"|\/\*\*.*?\*\/|\/\/.*|(?<!\.)\.\w+|\w+\??:(?= )/g, " ");
  const bySource = new Map<string, string[]>();
  for (const [source, names] of Object.entries(available)) {
    for (const name of names.split(", ")) {
      const plain = name.replace("type ", "");
      if (!new RegExp(`\\b${plain}\\b`).test(bare)) continue;
      const from = sourceOf(layout, source, plain);
      bySource.set(from, [...(bySource.get(from) ?? []), name]);
    }
  }
  const lines = [...bySource].map(([from, used]) => {
    const areTypes = used.every((name) => name.startsWith("type "));
    const list = areTypes
      ? `type { ${used.join(", ").replaceAll("type ", "")} }`
      : `{ ${used.join(", ")} }`;
    return `import ${list} from "${from}";\n`;
  });
  return `${lines.join("")}\n${body.trim()}\n`;
}
