# From the project's root: docker build -f deploy/Dockerfile -t gatehouse .

# The full image has the compiler that SQLite needs where no prebuilt binary fits.
FROM node:22-bookworm AS build
WORKDIR /build
COPY . .
RUN npm ci --include=dev
RUN npm run build
RUN npm prune --omit=dev

FROM node:22-bookworm-slim
WORKDIR /app
COPY --from=build /build/package.json package.json
COPY --from=build /build/node_modules node_modules
COPY --from=build /build/dist dist
RUN install -d -o node -g node -m 700 data
USER node
ENV NODE_ENV=production HOST=0.0.0.0
ENV FEATURES=none
VOLUME /app/data
EXPOSE 8080
HEALTHCHECK CMD node -e "fetch('http://127.0.0.1:' + (process.env.PORT || 8080) + '/ready').then((reply) => process.exit(reply.ok ? 0 : 1))"
ENTRYPOINT ["node", "dist/server/cli.js"]
CMD ["serve"]
