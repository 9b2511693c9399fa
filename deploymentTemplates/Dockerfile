# From the repository's root: docker build -f deploymentTemplates/Dockerfile -t hookline .

FROM node:24-bookworm-slim AS build
WORKDIR /app
COPY . .
RUN npm ci && npm prune --omit=dev --ignore-scripts

FROM node:24-bookworm-slim
WORKDIR /app
COPY --from=build /app/package.json ./
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/dist dist
COPY --from=build /app/appPackage appPackage
RUN install -d -o node -g node /data && ln -s /app/dist/cli/main.js /usr/local/bin/hookline

USER node
ENV PORT=3978
ENV HOOKLINE_DATA_DIR=/data
VOLUME /data
EXPOSE 3978
HEALTHCHECK CMD ["node", "-e", "fetch(`http://127.0.0.1:${process.env.PORT}/readyz`).then(({ ok }) => process.exit(ok ? 0 : 1))"]
CMD ["hookline", "serve"]
