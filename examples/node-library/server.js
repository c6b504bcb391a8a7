import { fileURLToPath } from "node:url";
import express from "express";
import { createGatehouse } from "gatehouse";
import { claimsOf, expressGuard } from "gatehouse/verify";

const port = Number(process.env.PORT ?? 3000);
const PUBLIC_URL = process.env.PUBLIC_URL ?? `http://localhost:${port}/auth`;
const gatehouse = await createGatehouse({ settings: { PUBLIC_URL } });
// Your database goes here.
const notes = [];

const app = express();
app.use(gatehouse.handler);
app.use(express.static("public"));
// With a bundler, the page would import "gatehouse/client" instead.
const clientFolder = new URL(".", import.meta.resolve("gatehouse/client"));
app.use("/gatehouse-client", express.static(fileURLToPath(clientFolder)));
app.use("/api", expressGuard(gatehouse.verifier));

app.get("/api/notes", (request, response) => {
  response.json(notes.filter((note) => note.userId === claimsOf(request).uid));
});

app.post("/api/notes", express.json(), (request, response) => {
  const note = { id: notes.length + 1, text: String(request.body?.text ?? "") };
  notes.push({ ...note, userId: claimsOf(request).uid });
  response.status(201).json(note);
});

app.listen(port, "127.0.0.1", (error) => {
  if (error) throw error;
  console.log(`Open http://localhost:${port}`);
});
