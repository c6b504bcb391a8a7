export const PASSWORD = "correct horse battery";

/** A plain HTTP client that never throws on a status. `headers` go with every request. */
export function createClient(url: string, headers: Record<string, string> = {}) {
  async function send(method: string, path: string, init: RequestInit = {}) {
    const response = await fetch(url + path, {
      ...init,
      method,
      headers: { ...headers, ...init.headers },
    });
    const text = await response.text();
    const isJson = text && response.headers.get("content-type")?.includes("json");
    const body = isJson ? JSON.parse(text) : text;
    return { status: response.status, headers: response.headers, text, body, code: body?.code };
  }

  const json = (method: string) => (path: string, body?: unknown) =>
    body === undefined
      ? send(method, path)
      : send(method, path, {
          body: JSON.stringify(body),
          headers: { "content-type": "application/json" },
        });

  return {
    send,
    get: (path: string) => send("GET", path),
    post: json("POST"),
    put: json("PUT"),
    patch: json("PATCH"),
    delete: json("DELETE"),
    with: (more: Record<string, string>) => createClient(url, { ...headers, ...more }),
    as: (token: string) => createClient(url, { ...headers, authorization: `Bearer ${token}` }),
    /** Only a server with TRUST_PROXY believes it. */
    from: (address: string) => createClient(url, { ...headers, "x-forwarded-for": address }),
  };
}

export type Client = ReturnType<typeof createClient>;

/** A client that holds a grant's token. */
export function signedIn(client: Client, reply: Awaited<ReturnType<Client["send"]>>) {
  if (!reply.body.token) throw new Error(`Expected a grant, but got ${reply.status} ${reply.text}`);
  const { token, refresh_token, user } = reply.body;
  const authorized = client.as(token);
  return {
    ...authorized,
    token,
    refresh_token,
    user,
    id: user.id,
    /** "ok", or the code with which /protected refuses the token. */
    access: async () => (await authorized.get("/protected")).code ?? "ok",
  };
}

/** The ways to get a session on a server. */
export function accountsAt(client: Client) {
  const login = (username: string, password = PASSWORD, more = {}) =>
    client.post("/login", { username, password, ...more });
  return {
    login,
    signIn: async (username: string, password = PASSWORD) =>
      signedIn(client, await login(username, password)),
    signUp: async (username: string, more = {}) =>
      signedIn(
        client,
        await client.post("/api/v1/auth/register", { username, password: PASSWORD, ...more }),
      ),
    refresh: (refresh_token: string) => client.post("/api/v1/auth/refresh", { refresh_token }),
  };
}

export function times<Result>(count: number, make: (index: number) => Promise<Result>) {
  return Promise.all(Array.from({ length: count }, (_, index) => make(index)));
}

/** How many replies had each status. */
export function tally(replies: { status: number }[]) {
  const counts: Record<number, number> = {};
  for (const { status } of replies) counts[status] = (counts[status] ?? 0) + 1;
  return counts;
}
