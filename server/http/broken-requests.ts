import { randomUUID } from "node:crypto";
import { maxHeaderSize, STATUS_CODES } from "node:http";
import type { Socket } from "node:net";
import { errorBody, GatehouseError } from "../../shared/errors.ts";
import type { Logger } from "../runtime/logger.ts";
import { codeOf } from "../runtime/messages.ts";

/** Answers what never became a request: bad HTTP, huge headers, or a client too slow to send one. */
export function answerBrokenRequest(log: Logger, error: Error, socket: Socket): void {
  if (socket.writable) {
    const [reason, request_id] = [codeOf(error), randomUUID()];
    const refusal = refusalFor(reason);
    const { status, code } = refusal;
    // Browsers open connections that they never use.
    const level = socket.bytesRead > 0 ? "info" : "debug";
    // Not the error itself, which holds the request's bytes, cookies and all.
    log[level]({ request_id, status, code, reason, address: socket.remoteAddress }, "request");

    const body = JSON.stringify(errorBody(refusal, request_id));
    socket.write(
      `HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\nConnection: close\r\n` +
        `Content-Type: application/json\r\nContent-Length: ${Buffer.byteLength(body)}\r\n\r\n${body}`,
    );
  }
  socket.destroy();
}

function refusalFor(reason: string): GatehouseError {
  if (reason === "ERR_HTTP_REQUEST_TIMEOUT") return new GatehouseError("request_timeout");
  if (reason !== "HPE_HEADER_OVERFLOW") return new GatehouseError("invalid_input");
  return new GatehouseError("headers_too_large", {
    message: `The request's headers and URL are larger than ${maxHeaderSize / 1024} KiB. The usual cause is the Cookie header: clear this host's cookies.`,
  });
}
