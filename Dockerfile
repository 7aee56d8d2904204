# From source, with BuildKit:
#   docker build -t rankspan:dev .
# From binaries built outside, with any builder, and with nothing to pull:
#   GOOS=linux scripts/build.sh && docker build --target prebuilt -t rankspan:dev .

# With no shell to run mkdir, this is where empty folders come from.
FROM scratch AS folders
WORKDIR /empty
WORKDIR /certs/peer
WORKDIR /certs/worker
WORKDIR /certs/client

FROM scratch AS runtime
# A new Docker volume takes its owner from the folder that it is mounted on.
COPY --from=folders --chown=65532:65532 /empty /data
COPY --from=folders --chown=65532:65532 /empty /tmp
COPY --from=folders --chown=65532:65532 /certs /certs
COPY LICENSE /
ENV PATH=/usr/local/bin
USER 65532:65532
WORKDIR /data
CMD ["coordinator", "--help"]

# This comes before the compiler, since the classic builder runs every stage up to its target.
FROM runtime AS prebuilt
COPY bin/coordinator bin/worker /usr/local/bin/

FROM --platform=$BUILDPLATFORM golang:1.26 AS build
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
ARG TARGETARCH VERSION
RUN GOARCH=$TARGETARCH scripts/build.sh /out

FROM runtime
COPY --from=build /out/ /usr/local/bin/
