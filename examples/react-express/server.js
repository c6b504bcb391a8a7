import { claimsOf, createVerifier, expressGuard } from "@gatehouse-auth/verify";
import express from "express";

const port = Number(process.env.PORT ?? 3000);
const verifier = await createVerifier({ url: process.env.GATEHOUSE_URL });
// Your database goes here.
const notes = [];

const app = express();
app.use(express.static("dist"));
app.use("/api", expressGuard(verifier));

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
