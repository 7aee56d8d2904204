#!/usr/bin/env bash
# Lints proto/ and regenerates its Go code with the tools pinned in tools/go.mod.
set -euo pipefail
cd "$(dirname "$0")/.."

tool() { go -C tools tool -n "$1"; }
buf=$(tool buf)
PATH="$(dirname "$(tool protoc-gen-go)"):$(dirname "$(tool protoc-gen-go-grpc)"):$PATH"

cd proto
"$buf" format --write
"$buf" lint
"$buf" generate
