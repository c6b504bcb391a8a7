export function readmeFile(title: string, examples: boolean): string {
  return `# ${title}

A typed full-stack app with accounts, sessions and roles, made with \`gatehouse new\`. All of its code is yours to change.

\`\`\`sh
npm start     # installs, builds and serves on http://localhost:8080
npm test      # the unit, API and browser tests
npm run dev   # reloads both sides as you edit, on http://localhost:5173
\`\`\`

The first start prints a link that creates the first admin.

## Add a feature

\`\`\`sh
npx --no gatehouse add-model Note --fields "text:string:required,due:time"
\`\`\`

That writes its schemas, migration, store, routes, page and tests. ${examples ? "The tasks, projects, blog and catalog are samples: [docs/features.md](docs/features.md) says how to remove one." : "The sample features that the docs mention are not in this app."}

| Page | Covers |
| --- | --- |
| [Building an app](docs/building-an-app.md) | Models, relations, features by hand, commands |
| [Settings](docs/settings.md) | Every variable in \`.env\` |
| [Architecture](docs/architecture.md) | Where things are |
| [Operations](docs/operations.md) | Deploying it |

\`docs/\` is Gatehouse's own manual. Its system tests, benchmarks and CI script are not part of this app.

The code that came from Gatehouse is under the licence in [LICENSE.gatehouse](LICENSE.gatehouse).
`;
}
