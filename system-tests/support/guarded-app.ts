import { WebSocket, WebSocketServer } from "ws";
import { accountsAt, type Client, PASSWORD } from "../../server/testing/client.ts";
import { startHttpServer } from "../../server/testing/http-server.ts";

/** An app with no sign-in. It answers with the headers that it was sent, and takes WebSockets. */
export async function startEchoApp() {
  const app = await startHttpServer((request, response) => {
    response.setHeader("content-type", "application/json").end(JSON.stringify(request.headers));
  });
  new WebSocketServer({ server: app.server }).on("connection", (socket, { headers }) => {
    socket.on("message", (text) => socket.send(`${headers["x-auth-subject"]} said ${text}`));
  });
  return app;
}

/** The `Cookie` header of a browser in which that user has signed in. */
export async function browserCookies(client: Client, username: string) {
  const { headers } = await accountsAt(client).login(username, PASSWORD, { mode: "cookie" });
  return headers
    .getSetCookie()
    .map((line) => line.split(";")[0])
    .join("; ");
}

/** The app's answer to "hello", or the status with which the handshake was refused. */
export function openSocket(url: string, headers: Record<string, string>) {
  const socket = new WebSocket(url, { headers, handshakeTimeout: 30_000 });
  return new Promise((resolve, reject) => {
    socket.on("open", () => socket.send("hello"));
    socket.on("message", (text) => resolve(String(text)));
    socket.on("unexpected-response", (_request, { statusCode }) => resolve(statusCode));
    socket.on("error", reject);
  }).finally(() => socket.terminate());
}
