import { createElement } from "react";
import { renderToString } from "react-dom/server";
import { expect, test } from "vitest";
import { GatehouseProvider, SignedIn, SignedOut, useAuth } from "./react.tsx";

const Status = () => useAuth().status;

test("on a server it renders as restoring, which is what the browser first shows", () => {
  const page = createElement(
    GatehouseProvider,
    { url: "/auth", mode: "cookie" },
    createElement(Status),
    createElement(SignedIn, null, "in"),
    createElement(SignedOut, null, "out"),
  );
  expect(renderToString(page)).toBe("restoring");
});

test("a missing provider is named", () => {
  expect(() => renderToString(createElement(Status))).toThrow("GatehouseProvider");
});
