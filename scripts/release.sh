#!/usr/bin/env bash
# Builds a release's archives and Python wheels, and their checksums.
set -euo pipefail
shopt -s nullglob
root=$(cd "$(dirname "$0")/.." && pwd)

usage() {
  cat <<'END'
usage: release.sh [-v VERSION] [-o DIR] [OS/ARCH...]

  -v VERSION  what the programs report (default: git describe)
  -o DIR      where the archives, wheels and checksums go (default: dist)
  OS/ARCH     default: linux, darwin and windows, each on amd64 and arm64
END
}

fail() {
  echo "release.sh: $*" >&2
  exit 2
}

# licences prints the terms of everything that is linked into the programs.
licences() {
  {
    echo "Go $(go env GOROOT)"
    CGO_ENABLED=0 go -C "$root" list -deps \
      -f '{{with .Module}}{{if not .Main}}{{.Path}}@{{.Version}} {{.Dir}}{{end}}{{end}}' ./cmd/coordinator ./cmd/worker
  } | LC_ALL=C sort -u | while read -r module dir; do
    find "$dir" -maxdepth 1 -type f \( -iname 'licen[cs]e*' -o -iname 'copying*' -o -iname 'notice*' \) |
      LC_ALL=C sort | while read -r file; do
        printf '\n==== %s: %s ====\n\n' "$module" "${file##*/}"
        cat "$file"
      done
  done
}

# copy_manual copies the manual and the examples into a folder, with every file of the
# checkout that their pages link to.
copy_manual() {
  local page link
  cp -R "$root"/{LICENSE,README*,docs,examples} "$1"
  (cd "$root" && find README* docs examples -name '*.md') | while read -r page; do
    { grep -oE '\]\([^)#: ]+[)#]' "$root/$page" || true; } | while read -r link; do
      link=$(dirname "$page")/${link:2:${#link}-3}
      [[ -e $root/$link ]] || fail "$page links to $link, which does not exist"
      mkdir -p "$1/$(dirname "$link")"
      cp -R "$root/${link%/}" "$1/$(dirname "$link")"
    done
  done
}

version='' out=$root/dist
while getopts v:o:h option; do
  case $option in
    v) version=$OPTARG ;;
    o) out=$OPTARG ;;
    h) usage; exit ;;
    *) usage >&2; exit 2 ;;
  esac
done
shift $((OPTIND - 1))
(($#)) || set -- {linux,darwin,windows}/{amd64,arm64}

[[ $version ]] || version=$(git -C "$root" describe --tags --always --dirty) || fail "give the version with -v"
[[ $version =~ ^[A-Za-z0-9._+-]+$ ]] || fail "the version '$version' may hold only letters, digits and . _ + -"
known=$(go tool dist list)
for target; do
  grep -qxF -- "$target" <<<"$known" || fail "unknown target '$target': give OS/ARCH, such as linux/arm64"
  [[ $target != windows/* ]] || command -v zip >/dev/null || fail "a Windows archive needs the program zip"
done
wheel=(python3 -B "$root/python/backend/rankspan_build.py")
"${wheel[@]}" --help &>/dev/null || fail "the wheels need python3, from 3.11 or with the module tomli"
sha256=(sha256sum)
command -v sha256sum >/dev/null || sha256=(shasum -a 256)

mkdir -p "$out"
stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT
umask 022
archives=()
for target; do
  os=${target%/*} arch=${target#*/}
  name=rankspan_${version}_${os}_$arch
  echo "building $name" >&2
  GOOS=$os GOARCH=$arch VERSION=$version "$root/scripts/build.sh" "$stage/$name"
  GOOS=$os GOARCH=$arch licences >"$stage/$name/THIRD_PARTY_LICENSES.txt"
  copy_manual "$stage/$name"
  "${wheel[@]}" -- "$version" "$target" "$stage/$name" "$stage"
  if [[ $os == windows ]]; then
    archives+=("$name.zip")
    (cd "$stage" && zip -qrX "$name.zip" "$name")
  else
    archives+=("$name.tar.gz")
    tar -C "$stage" --owner=0 --group=0 --numeric-owner -czf "$stage/$name.tar.gz" "$name"
  fi
done

# Nothing reaches the folder until every target has been built.
(
  cd "$stage"
  "${sha256[@]}" "${archives[@]}" >SHA256SUMS
  for file in *.whl; do "${sha256[@]}" "$file"; done >SHA256SUMS-wheels
)
mv "$stage"/*.{tar.gz,zip,whl} "$stage"/SHA256SUMS* "$out/"
cat "$out"/SHA256SUMS{,-wheels}
