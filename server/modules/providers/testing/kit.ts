import { openBrowser, someone } from "./browser.ts";
import { settingsFor, startStandIn } from "./stand-in.ts";

export const kit = {
  async setUp() {
    const standIn = await startStandIn();
    return { settings: settingsFor("CORP", { ISSUER: standIn.issuerOf("corp") }), own: standIn };
  },

  method: {
    name: "provider",
    isFactor: false,
    provesEmail: false,
    off: settingsFor("CORP", { CLIENT_ID: "", CLIENT_SECRET: "", ISSUER: "" }),
    async equip(world, person, standIn) {
      const there = someone(person.username, person.email);
      await openBrowser(world.app, standIn).link(person, "corp", there);
      return (app = world.app) => openBrowser(app, standIn).signIn("corp", there);
    },
    signUp: (world, email, standIn) =>
      openBrowser(world.app, standIn).signIn("corp", someone(email, email)),
    fail: (world, person, standIn) =>
      openBrowser(world.app, standIn).signIn("corp", {
        ...someone(person.username),
        query: { code: "guessed" },
      }),
  },

  tokens(world, standIn) {
    const browser = openBrowser(world.app, standIn);
    const flows = new Map();
    const stateOf = (url) => new URL(url).searchParams.get("state");
    async function begin() {
      const { location } = await browser.start("corp");
      flows.set(stateOf(location), location);
      return location;
    }
    return {
      make: { "provider's state": async () => stateOf(await begin()) },
      places: {
        "a provider's callback": {
          takes: ["provider's state"],
          async offer(state) {
            const person = { ...someone("offered"), query: { state } };
            const { status, code } = await browser.visit(
              flows.get(state) ?? (await begin()),
              person,
            );
            return status === 302 && !code;
          },
        },
      },
    };
  },
};
