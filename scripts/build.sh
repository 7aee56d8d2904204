#!/usr/bin/env bash
# Builds static binaries into DIR (default: bin), for GOOS and GOARCH.
# They report VERSION, if it is set. Archives and images all come from here.
#
#   scripts/build.sh [DIR]
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
dir=${1:-$root/bin}
mkdir -p "$dir"
dir=$(cd "$dir" && pwd)

CGO_ENABLED=0 go -C "$root" build -trimpath -o "$dir/" \
  -ldflags "-s -w -X github.com/rankspan/rankspan/internal/cli/flags.version=${VERSION:-}" \
  ./cmd/coordinator ./cmd/worker
