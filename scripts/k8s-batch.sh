#!/usr/bin/env bash
# Ranks a table on Kubernetes with the Jobs of k8s/batch. It needs only kubectl.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)

readonly max_table_bytes=1048576 # what a ConfigMap holds
readonly max_count=100000

usage() {
  cat <<'END'
usage: k8s-batch.sh [OPTION...] TABLE [FLAG of coordinator plan...]

  -i IMAGE      the image to run (default: the overlay's)
  -c COUNT      number of shards (default: 4)
  -p PODS       the most shards to run at once (default: all)
  -o FILE       write the result to FILE, not to standard output
  -f FORMAT     table, csv, json or html (default: by the extension of FILE, or table)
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

# render writes this run's objects: the overlay's, under their own names, with the user's table and flags.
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
configMapGenerator:
  - {name: rankspan-batch-table, behavior: replace, files: [$input], options: {disableNameSuffixHash: true}}
patches:
END
    override plan $pod/containers/0/args "[$(yaml_args "/input/$input" "$@")]"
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
  local job=rankspan-$1-$id conditions polls=0 errors=0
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
        kube logs "$its_pods" --all-containers --ignore-errors --tail=20 >&2 || true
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
  if ! grep -qE '^(name,estimate,|\{$|<!DOCTYPE| *rank )' <<<"$(head -n 1 "$temp/result")"; then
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
  [[ $flag != *[[:cntrl:]]* ]] || refuse "a flag holds a control character"
done
if [[ ! $format ]]; then
  case $(tr '[:upper:]' '[:lower:]' <<<"${out##*/}") in
    *.csv) format=csv ;;
    *.json) format=json ;;
    *.html | *.htm) format=html ;;
    *.txt) format=table ;;
    *.*) refuse "the extension of '$out' names no format: give -f" ;;
    *) format=table ;;
  esac
fi
[[ $format =~ ^(table|csv|json|html)$ ]] || refuse "unknown format '$format': choose table, csv, json or html"
[[ $image =~ ^[A-Za-z0-9._:/@-]*$ ]] || refuse "'$image' is no image name"
[[ -d $overlay ]] || refuse "the overlay '$overlay' is no folder"
[[ -r $table && ! -d $table ]] || refuse "cannot read the table '$table'"
if [[ $out ]]; then
  [[ ! $out -ef $table ]] || refuse "-o would overwrite the table"
  [[ -w $out && ! -d $out || ! -e $out && -w $(dirname -- "$out")/. ]] || refuse "cannot write '$out'"
fi
command -v kubectl >/dev/null || refuse "kubectl is not installed"

readonly kinds=jobs,configmaps,persistentvolumeclaims,networkpolicies
id=run-$(od -An -N4 -tx1 /dev/urandom | tr -d ' \n') created=''
temp=$(mktemp -d)
trap finish EXIT

input=table
[[ ! $table =~ \.[A-Za-z0-9]+$ ]] || input+=${BASH_REMATCH[0]}
cat -- "$table" >"$temp/$input"
(($(wc -c <"$temp/$input") <= max_table_bytes)) ||
  refuse "the table is larger than the 1 MiB that a ConfigMap holds: drop the columns that are not used, or submit it to a standing cluster"

render "$@"
created=yes
# kubectl apply would copy the table into an annotation, which holds only 256 KiB.
kube create --filename="$temp/run.yaml" >&2
for step in plan shard merge; do
  run_step $step
done
fetch_result
kube delete $kinds "--selector=app.kubernetes.io/instance=$id" --wait=false >&2
created=''
