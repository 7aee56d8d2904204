#!/usr/bin/env bash
# Ranks a table on Kubernetes with the Jobs of k8s/batch. It needs only kubectl.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)

readonly max_input_bytes=1048576 # what a Secret holds
readonly max_count=100000

usage() {
  cat <<'END'
usage: k8s-batch.sh [OPTION...] TABLE [FLAG of coordinator plan...]

  -i IMAGE      the image to run (default: the overlay's)
  -c COUNT      number of shards (default: 4)
  -p PODS       the most shards to run at once (default: all)
  -o FILE       write the result to FILE, not to standard output
  -f FORMAT     table, csv, json, html, markdown or latex
                (default: by the extension of FILE, or table)
  -k OVERLAY    the kustomization to start from (default: k8s/batch/base)
  -n NAMESPACE  default: that of kubectl's context

example: k8s-batch.sh -c 16 -o ranks.csv hospitals.csv --method full
END
}

say() { echo "k8s-batch.sh: $*" >&2; }

refuse() {
  say "$@"
  exit 2
}

kube() { kubectl ${namespace:+"--namespace=$namespace"} "$@"; }

# yaml_keeps says whether kustomize passes a text on as it is. YAML refuses control
# characters, U+FFFE and U+FFFF, and takes U+0085, U+2028 and U+2029 for line breaks.
yaml_keeps() {
  local LC_ALL=C
  local spoilt=$'[[:cntrl:]]|\xc2[\x80-\x9f]|\xe2\x80[\xa8\xa9]|\xef\xbf[\xbe\xbf]'
  [[ ! $1 =~ $spoilt ]]
}

# carry puts a file into the run's Secret under a key, and sets path to where the
# plan finds it. The file keeps its name if it can, since the result records that.
carry() {
  local key=$1 name=${2##*/}
  [[ -r $2 && ! -d $2 ]] || refuse "cannot read the $key '$2'"
  [[ ! $out -ef $2 ]] || refuse "-o would overwrite the $key"
  if ! yaml_keeps "$name" || ! iconv -f UTF-8 -t UTF-8 <<<"$name" &>/dev/null; then
    name=$(LC_ALL=C tr -c 'A-Za-z0-9.\n' _ <<<"$name" | tr -d '\n')
  fi
  cat -- "$2" >"$temp/$key"
  (((input_bytes += $(wc -c <"$temp/$key")) <= max_input_bytes)) ||
    refuse "the input is larger than the 1 MiB that a Secret holds: drop the columns that are not used, or submit it to a standing cluster"
  keys+=$key, items+="{key: $key, path: '$key/$(printf '%s\n' "$name" | sed "s/'/''/g")'}," path=/input/$key/$name
}

# yaml_args writes a container's arguments so that neither YAML nor the
# kubelet's $(NAME) expansion changes them.
yaml_args() {
  local arg
  for arg; do
    printf "'%s'," "$(printf '%s\n' "$arg" | sed -e "s/'/''/g" -e 's/\$/$$/g')"
  done
}

# override writes a patch that sets one field of a step's Job.
override() {
  printf -- '  - target: {kind: Job, name: rankspan-%s}\n    patch: |-\n      - {op: add, path: %s, value: %s}\n' "$@"
}

# render writes this run's objects: the overlay's, under their own names, with the user's files and the plan's arguments.
render() {
  local pod=/spec/template/spec
  kubectl kustomize "$overlay" >"$temp/overlay.yaml"
  {
    cat <<END
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [overlay.yaml]
nameSuffix: -$id
labels:
  - pairs: {app.kubernetes.io/instance: $id}
    includeTemplates: true
secretGenerator:
  - {name: rankspan-batch-table, behavior: replace, files: [$keys], options: {disableNameSuffixHash: true}}
patches:
  - patch: |-
      apiVersion: batch/v1
      kind: Job
      metadata: {name: rankspan-plan}
      spec: {template: {spec: {volumes: [{name: table, secret: {items: [$items]}}]}}}
END
    override plan $pod/containers/0/args "[$(yaml_args "$@")]"
    override shard /spec/completions "$count"
    override shard /spec/parallelism "$pods"
    override shard $pod/containers/0/args "[$(yaml_args --count "$count")]"
    override merge $pod/initContainers/0/args "[--format, $format]"
    override merge $pod/containers/0/args "[--format, $format]"
    if [[ $image ]]; then
      override '.*' $pod/containers/0/image "'$image'"
      override merge $pod/initContainers/0/image "'$image'"
    fi
  } >"$temp/kustomization.yaml"
  kubectl kustomize "$temp" >"$temp/run.yaml"
}

# run_step resumes a Job and waits for its end. kubectl wait cannot watch for both outcomes.
run_step() {
  local job=rankspan-$1-$id conditions log polls=0 errors=0
  local its_pods=--selector=batch.kubernetes.io/job-name=$job
  say "running $job"
  kube patch job "$job" --type=merge --patch='{"spec":{"suspend":false}}' >/dev/null
  while :; do
    if conditions=$(kube get job "$job" --output='jsonpath={.status.conditions[?(@.status=="True")].type}'); then
      errors=0
    elif ((++errors == 30)); then
      say "cannot read the state of $job"
      exit 1
    fi
    case " $conditions " in
      *" Complete "*) return ;;
      *" Failed "*)
        say "$job failed:"
        log=$(kube logs "$its_pods" --all-containers --ignore-errors --tail=20) || true
        printf '%s\n' "$log" >&2
        [[ $log != */work*'permission denied'* ]] ||
          say "the pods' user cannot write to the claim, whose driver may ignore fsGroup: use -k k8s/batch/overlays/single-node, or see docs/operating/kubernetes.md#shared-storage"
        exit 1
        ;;
    esac
    # An image that cannot be pulled, or a claim that cannot be bound, shows only here.
    ((++polls % 30)) || kube get pods "$its_pods" >&2 || true
    sleep 2
  done
}

fetch_result() {
  local pod
  pod=$(kube get pods "--selector=batch.kubernetes.io/job-name=rankspan-merge-$id" \
    --field-selector=status.phase=Succeeded --output='jsonpath={.items[0].metadata.name}')
  kube logs "$pod" --container=save >&2
  kube logs "$pod" --container=print >"$temp/result"
  # The kubelet rotates a long log, which loses its start.
  if ! grep -qE '^(name,estimate,|\{$|<!DOCTYPE|## |% Compile| *rank )' <<<"$(head -n 1 "$temp/result")"; then
    say "the log of $pod does not hold the whole result; it is the file 'result' on the claim rankspan-batch-$id"
    exit 1
  fi
  if [[ $out ]]; then cat "$temp/result" >"$out"; else cat "$temp/result"; fi
}

finish() {
  rm -rf "$temp"
  [[ $created ]] || return 0
  say "the run's objects remain. To remove them:"
  echo "  kubectl ${namespace:+--namespace=$namespace }delete $kinds --selector=app.kubernetes.io/instance=$id" >&2
}

image='' count=4 pods='' out='' format='' overlay=$root/k8s/batch/base namespace=''
while getopts i:c:p:o:f:k:n:h option; do
  case $option in
    i) image=$OPTARG ;;
    c) count=$OPTARG ;;
    p) pods=$OPTARG ;;
    o) out=$OPTARG ;;
    f) format=$OPTARG ;;
    k) overlay=$OPTARG ;;
    n) namespace=$OPTARG ;;
    h) usage; exit ;;
    *) usage >&2; exit 2 ;;
  esac
done
shift $((OPTIND - 1))
(($#)) || { usage >&2; exit 2; }
table=$1 pods=${pods:-$count}
shift

for number in "$count" "$pods"; do
  if [[ ! $number =~ ^[1-9][0-9]{0,5}$ ]] || ((number > max_count)); then
    refuse "-c and -p take a number from 1 to $max_count; got '$number'"
  fi
done
for flag; do
  case ${flag%%=*} in
    --out | --format | --plot) refuse "${flag%%=*} is no flag of the plan: give -o or -f before the table" ;;
  esac
done
if [[ ! $format ]]; then
  case $(tr '[:upper:]' '[:lower:]' <<<"${out##*/}") in
    *.csv) format=csv ;;
    *.json) format=json ;;
    *.html | *.htm) format=html ;;
    *.md | *.markdown) format=markdown ;;
    *.tex) format=latex ;;
    *.xlsx) format=xlsx ;;
    *.txt) format=table ;;
    *.*) refuse "the extension of '$out' names no format: give -f" ;;
    *) format=table ;;
  esac
fi
[[ $format != xlsx ]] || refuse "a pod's log carries only text: fetch json, and make the workbook with 'coordinator render'"
[[ $format =~ ^(table|csv|json|html|markdown|latex)$ ]] || refuse "unknown format '$format': choose table, csv, json, html, markdown or latex"
[[ $image =~ ^[A-Za-z0-9._:/@-]*$ ]] || refuse "'$image' is no image name"
[[ -d $overlay ]] || refuse "the overlay '$overlay' is no folder"
if [[ $out ]]; then
  [[ -w $out && ! -d $out || ! -e $out && -w $(dirname -- "$out")/. ]] || refuse "cannot write '$out'"
fi
command -v kubectl >/dev/null || refuse "kubectl is not installed"

readonly kinds=jobs,secrets,persistentvolumeclaims,networkpolicies
id=run-$(od -An -N4 -tx1 /dev/urandom | tr -d ' \n') created=''
temp=$(mktemp -d)
trap finish EXIT

keys='' items='' input_bytes=0
carry table "$table"
args=("$path")
while (($#)); do
  case $1 in
    --covariance=*) carry covariance "${1#*=}"; args+=(--covariance "$path") ;;
    --covariance) carry covariance "${2-}"; args+=(--covariance "$path"); shift ;;
    *)
      yaml_keeps "$1" || refuse "a flag holds a control character, which a manifest cannot carry: give a column by its number"
      # Each group starts alike, so fetch_result could not tell that the first were lost.
      [[ ${1%%=*} != --by || $format != table ]] || refuse "--by needs a format other than table: give -f"
      args+=("$1")
      ;;
  esac
  shift
done

render "${args[@]}"
created=yes
# kubectl apply would copy the table into an annotation, which holds only 256 KiB.
kube create --filename="$temp/run.yaml" >&2
for step in plan shard merge; do
  run_step $step
done
fetch_result
kube delete $kinds "--selector=app.kubernetes.io/instance=$id" --wait=false >&2
created=''
