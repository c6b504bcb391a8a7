export const kit = {
  setUp: async () => ({ settings: { API_KEYS: "all" } }),
  tokens: (world) => ({
    make: {
      async "API key"() {
        const person = await world.person();
        const fields = { name: "script", confirmation: person.confirmation };
        return (await person.post("/api/v1/api-keys", fields)).body.key;
      },
    },
    places: {},
    alsoTakenAt: {
      "GET /protected": ["API key"],
      "a protected procedure": ["API key"],
      "/forward-auth, as a bearer token": ["API key"],
    },
  }),
};
