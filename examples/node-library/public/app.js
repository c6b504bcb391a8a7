import { createClient } from "/gatehouse-client/index.js";

const auth = createClient({ url: "/auth" });
const account = document.querySelector("#account");
const form = document.querySelector("form");

account.onclick = () => (auth.user ? auth.signOut() : auth.redirectToSignIn());

auth.onChange((user, { status }) => {
  account.hidden = status === "restoring";
  account.textContent = user ? `Sign out ${user.email ?? user.username}` : "Sign in";
  form.hidden = !user;
  showNotes([]);
  if (user) callApi().then(showNotes, showFailure);
});

form.onsubmit = (event) => {
  event.preventDefault();
  const body = JSON.stringify({ text: form.elements.text.value });
  form.reset();
  callApi({ method: "POST", headers: { "content-type": "application/json" }, body })
    .then(() => callApi())
    .then(showNotes, showFailure);
};

async function callApi(init) {
  // This `fetch` adds the access token, and refreshes it when it must.
  const response = await auth.fetch("/api/notes", init);
  if (!response.ok) throw new Error(`The API answered ${response.status}.`);
  return response.json();
}

function showNotes(notes) {
  const item = ({ text }) => Object.assign(document.createElement("li"), { textContent: text });
  document.querySelector("ul").replaceChildren(...notes.map(item));
}

function showFailure(error) {
  document.querySelector("[role=alert]").textContent = error.message;
}
