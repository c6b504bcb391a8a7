const NOT_SOURCE = "node_modules\ndist\ndata\n.env\n";

export function deploymentFiles(title: string): Record<string, string> {
  const settings = `# node_modules/gatehouse/docs/settings.md lists every setting.\nAPP_NAME="${title}"\n`;
  return {
    ".env": settings,
    ".env.example": settings,
    // With slashes, since a model may be named Datum.
    ".gitignore": NOT_SOURCE.replace(/^(?=.)/gm, "/"),
    ".dockerignore": `.git\n${NOT_SOURCE}`,
    Dockerfile: `# The full image has the compiler that SQLite needs where no prebuilt binary fits.
FROM node:22-bookworm AS build
WORKDIR /build
COPY . .
RUN npm run build
RUN npm prune --omit=dev

FROM node:22-bookworm-slim
WORKDIR /app
COPY --from=build /build/. .
RUN install -d -o node -g node -m 700 data
USER node
ENV NODE_ENV=production HOST=0.0.0.0
ENV APP_NAME="${title}"
VOLUME /app/data
EXPOSE 8080
HEALTHCHECK CMD node -e "fetch('http://127.0.0.1:' + (process.env.PORT || 8080) + '/ready').then((reply) => process.exit(reply.ok ? 0 : 1))"
ENTRYPOINT ["node_modules/.bin/gatehouse"]
CMD ["serve"]
`,
  };
}
