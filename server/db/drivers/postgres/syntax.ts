type Pair = [keyword: string, value: string];

/** As in `postgres://host?user=ann@example.com`, whose @ ends no password. */
const QUERY_BEFORE_AT = /^[^:?@]*(:\d*)?\?(user|password|host|dbname|ssl\w*|application_name)=/;

/**
 * Splits a URL as libpq's `conninfo_uri_parse_options` does, which is not as a browser does: there
 * may be no host or several, and a password may hold a raw ? or #. A later pair overrides an earlier.
 */
export function splitUrl(url: string): Pair[] {
  const text = url.slice(url.indexOf("//") + 2);
  // Where libpq stops at the first @, this goes on to the last, since no host has one.
  const login = QUERY_BEFORE_AT.test(text) ? "" : (/^[^@/]*@([^/?]*@)?/.exec(text)?.[0] ?? "");
  const [user, password] = cut(login.slice(0, -1), ":");
  const [location, query] = cut(text.slice(login.length), "?");
  const [servers, dbname] = cut(location, "/");

  const addresses = servers.split(",").map((server) => {
    const bracketed = /^\[([^\]]+)\](?::(.*))?$/.exec(server);
    return bracketed ? [bracketed[1], bracketed[2]] : cut(server, ":");
  });
  const [host = "", port = ""] = [0, 1].map((part) => addresses.map((each) => each[part]).join());
  const parts = Object.entries({ password, user, host, port, dbname }).filter(([, value]) => value);
  const options = query.split("&").flatMap((option) => (option ? [cut(option, "=")] : []));

  return [...parts, ...options].map(([keyword, value]) => {
    // A form encoder writes `-c name=value` with a plus, which libpq would pass on as it is.
    const spaced =
      keyword === "options" && !/ |%20/.test(value) ? value.replaceAll("+", " ") : value;
    return [decode(keyword), decode(spaced)];
  });
}

/** Splits `host=db user=ann password='a b'`. */
export function splitKeywords(text: string): Pair[] {
  const pair = /(\w+)\s*=\s*(?:'((?:[^'\\]|\\.)*)'|(?!')((?:[^\s\\]|\\.)*))\s*/gsy;
  const matches = [...text.matchAll(pair)];
  if (matches.map(([whole]) => whole).join("") !== text)
    throw new Error("is not a list of keyword=value (put a value with spaces in single quotes)");
  return matches.map(([, keyword = "", quoted, bare = ""]) => [
    keyword,
    (quoted ?? bare).replace(/\\(.)/gs, "$1"),
  ]);
}

export function cut(text: string, separator: string): [before: string, after: string] {
  const at = text.indexOf(separator);
  return at < 0 ? [text, ""] : [text.slice(0, at), text.slice(at + 1)];
}

function decode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    // libpq refuses a stray %. The pg package takes it as text, and deployed URLs rely on that.
    return text.replace(/%[0-7]\d/g, decodeURIComponent);
  }
}
