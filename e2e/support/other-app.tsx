import { StrictMode } from "react";
import { createRoot } from "react-dom/client";
import { createClient } from "../../client/sdk/index.ts";
import { GatehouseProvider, SignedIn, SignedOut, useAuth } from "../../client/sdk/react.tsx";

/** Somebody else's app. A test sets `options`, and reaches the client through `auth`. */
function Page() {
  const auth = useAuth();
  Object.assign(window, { auth, createClient });
  return (
    <main>
      <output>{auth.user?.username ?? auth.status}</output>
      {auth.error && <p role="alert">{auth.error.message}</p>}
      <SignedIn>
        <input aria-label="Draft" />
        <button type="button" onClick={auth.signOut}>
          Sign out
        </button>
      </SignedIn>
      <SignedOut>
        <button type="button" onClick={auth.redirectToSignIn}>
          Sign in
        </button>
      </SignedOut>
    </main>
  );
}

createRoot(document.getElementById("root")).render(
  <StrictMode>
    <GatehouseProvider {...window.options}>
      <Page />
    </GatehouseProvider>
  </StrictMode>,
);
