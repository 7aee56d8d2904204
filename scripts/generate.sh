#!/usr/bin/env bash
# Lints proto/ and regenerates its Go code with the tools pinned in tools/go.mod.
#
#   scripts/generate.sh [DIR]     DIR holds those tools, if they are already built
set -euo pipefail
built=${1:+$(cd "$1" && pwd)}
cd "$(dirname "$0")/.."

for name in buf protoc-gen-go protoc-gen-go-grpc; do
  program=${built:+$built/$name}
  [[ $program ]] || program=$(go -C tools tool -n "$name")
  PATH="$(dirname "$program"):$PATH"
done

cd proto
buf format --write
buf lint
buf generate
