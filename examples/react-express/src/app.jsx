import { SignedIn, SignedOut, useAuth } from "@gatehouse-auth/client/react";
import { useEffect, useState } from "react";

export function App() {
  const { user, error, redirectToSignIn, signOut } = useAuth();
  return (
    <main>
      <h1>Notes</h1>
      {error && <p role="alert">{error.message}</p>}
      <SignedOut>
        <button type="button" onClick={redirectToSignIn}>
          Sign in
        </button>
      </SignedOut>
      <SignedIn>
        <button type="button" onClick={signOut}>
          Sign out {user?.email ?? user?.username}
        </button>
        <Notes />
      </SignedIn>
    </main>
  );
}

function Notes() {
  // This `fetch` adds the access token, and refreshes it when it must.
  const { fetch } = useAuth();
  const [notes, setNotes] = useState([]);
  const [failure, setFailure] = useState();

  useEffect(() => {
    fetch("/api/notes").then(read).then(setNotes, setFailure);
  }, [fetch]);

  function add(form) {
    const body = JSON.stringify({ text: form.get("text") });
    fetch("/api/notes", { method: "POST", headers: { "content-type": "application/json" }, body })
      .then(read)
      .then((note) => setNotes((others) => [...others, note]), setFailure);
  }

  return (
    <form action={add}>
      <ul>
        {notes.map((note) => (
          <li key={note.id}>{note.text}</li>
        ))}
      </ul>
      <input name="text" aria-label="New note" required /> <button type="submit">Add</button>
      {failure && <p role="alert">{failure.message}</p>}
    </form>
  );
}

function read(response) {
  if (!response.ok) throw new Error(`The API answered ${response.status}.`);
  return response.json();
}
