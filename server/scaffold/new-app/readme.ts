export function readmeFile(title: string): string {
  return `# ${title}

A typed full-stack app. Its accounts, sessions and admin pages come from Gatehouse.

\`\`\`sh
npm start      # installs, builds and serves on http://localhost:8080
npm run demo   # the same on throwaway data, where any password signs in
npm run dev    # reloads both sides as you edit, on http://localhost:5173
npm test       # also: npm run typecheck, npm run lint
\`\`\`

The first start prints a link that creates the first admin. Settings go in \`.env\`.

To add a feature, with its table, routes, page and tests:

\`\`\`sh
npx --no gatehouse add-model Note --fields "text:string:required,due:time"
\`\`\`

To upgrade Gatehouse, run \`npm install ./vendor/NEW.tgz\` with its newer tarball, or give its git URL.
Never install it by name: the npm package named gatehouse is unrelated.

To deploy, build the \`Dockerfile\`. Commit \`package-lock.json\`, and \`vendor/\` if there is one.

The manual is in \`node_modules/gatehouse/docs/\`. Begin with \`building-an-app.md\`.
`;
}
