import { createTRPCUntypedClient, httpBatchLink } from "@trpc/client";
import { FEATURES } from "../features/list.ts";
import { endpointsOf, operationsOf } from "../http/operations.ts";
import { createAppRouter } from "../routers/root.ts";
import { createClient } from "./client.ts";

export const operations = operationsOf(createAppRouter(Object.entries(FEATURES)));

const operationNamed = (name: string) => operations.find((operation) => operation.name === name);

/** Calls a procedure by name. The outcome is `{data}` or `{status, code, fields}`, whichever way it went. */
export const transports = {
  async REST(url: string, name: string, input = {}, token?: string) {
    const { method, url: route } = endpointsOf(operationNamed(name)).at(-1) ?? {
      method: "GET",
      url: `/${name}`,
    };
    const client = token ? createClient(url).as(token) : createClient(url);
    const path = route.replace(/:(\w+)/g, (_, key) => encodeURIComponent(input[key]));
    const { status, body } =
      method === "GET"
        ? await client.get(`${path}?${new URLSearchParams(input)}`)
        : await client[method.toLowerCase()](path, input);
    return status < 400
      ? { data: body || undefined }
      : { status, code: body.code, fields: body.fields };
  },

  async tRPC(url: string, name: string, input = {}, token?: string) {
    const headers = token ? { authorization: `Bearer ${token}` } : {};
    const client = createTRPCUntypedClient({
      links: [httpBatchLink({ url: `${url}/trpc`, headers })],
    });
    try {
      return { data: await client[operationNamed(name).procedure._def.type](name, input) };
    } catch (error) {
      if (!error.data) throw error;
      return { status: error.data.httpStatus, code: error.data.reason, fields: error.data.fields };
    }
  },
};
