import { claimsOf, createVerifier, expressGuard } from "@gatehouse-auth/verify";
import { McpServer } from "@modelcontextprotocol/sdk/server/mcp.js";
import { StreamableHTTPServerTransport } from "@modelcontextprotocol/sdk/server/streamableHttp.js";
import express from "express";
import { z } from "zod";

const port = Number(process.env.PORT ?? 3000);
const url = `http://localhost:${port}/mcp`;
const verifier = await createVerifier({ url: process.env.GATEHOUSE_URL, audience: url });
const resource = verifier.asResource("notes");
// Your database goes here.
const notes = [];

function notesServer(owner) {
  const server = new McpServer({ name: "notes", version: "1.0.0" });
  const reply = (text) => ({ content: [{ type: "text", text }] });

  server.registerTool(
    "add_note",
    { description: "Save a note", inputSchema: { text: z.string() } },
    ({ text }) => {
      notes.push({ text, owner });
      return reply("Saved.");
    },
  );
  server.registerTool("list_notes", { description: "Read the notes" }, () => {
    const found = notes.filter((note) => note.owner === owner);
    return reply(found.map((note) => note.text).join("\n"));
  });
  return server;
}

const app = express();
app.get(resource.metadataPath, (_request, response) => response.json(resource.metadata));
app.use("/mcp", expressGuard(resource));

// Each request gets a server of its own, so nothing is kept open between two of them.
app.post("/mcp", async (request, response) => {
  const server = notesServer(claimsOf(request).sub);
  const transport = new StreamableHTTPServerTransport({ enableJsonResponse: true });
  response.on("close", () => server.close());
  await server.connect(transport);
  await transport.handleRequest(request, response);
});
app.all("/mcp", (_request, response) => response.set("allow", "POST").sendStatus(405));

app.listen(port, "127.0.0.1", (error) => {
  if (error) throw error;
  console.log(`Give your MCP client ${url}`);
});
