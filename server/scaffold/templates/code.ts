// The templates write valid code in any layout. Biome then formats it and sorts its imports.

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
export function withImports(available: Record<string, string>, body: string): string {
  // A string, a comment, a property or a key is no use of an import, though a field may share its name.
  const bare = body.replace(/"[^"\n]*"|\/\*\*.*?\*\/|\/\/.*|(?<!\.)\.\w+|\w+\??:(?= )/g, " ");
  const lines = Object.entries(available).flatMap(([from, names]) => {
    const used = names
      .split(", ")
      .filter((name) => new RegExp(`\\b${name.replace("type ", "")}\\b`).test(bare));
    if (used.length === 0) return [];
    const areTypes = used.every((name) => name.startsWith("type "));
    const list = areTypes
      ? `type { ${used.join(", ").replaceAll("type ", "")} }`
      : `{ ${used.join(", ")} }`;
    return `import ${list} from "${from}";\n`;
  });
  return `${lines.join("")}\n${body.trim()}\n`;
}
