# What the packaging tests share. They run from the repository's root, on the files in $dist.
set -euo pipefail
dist=$(realpath "${1:?usage: $0 DIST}")
root=$PWD
work=$(mktemp -d)
agent=''
trap '[[ -z $agent ]] || kill "$agent" 2>/dev/null; rm -rf "$work"' EXIT

fail() {
  echo "FAIL: $*" >&2
  exit 1
}

pass() { echo "ok: $*"; }

# eventually WHAT COMMAND...
eventually() {
  for _ in $(seq 300); do
    "${@:2}" >/dev/null 2>&1 && return
    sleep 0.2
  done
  fail "$1: $(tail -n 5 "$work/agent.log" "$work/router/tmp/log" 2>/dev/null)"
}

free_port() { python3 -c 'import socket; s = socket.socket(); s.bind(("127.0.0.1", 0)); print(s.getsockname()[1])'; }

fetch() { curl --silent --fail --noproxy '*' --max-time 10 "$@"; }

# runs_the_demo COMMAND...: the main job, from outside the checkout. With $agent_program set, that measures.
runs_the_demo() {
  local dir
  dir=$(mktemp -d -p "$work")
  (cd "$dir" && "$@" demo --out demo ${agent_program:+--agent-program "$agent_program"} >said 2>errors) || fail "$* demo: $(cat "$dir/errors")"
  grep -qi 'add [0-9]* access point' "$dir/said" && grep -q '</html>' "$dir/demo/report.html" || fail "$* demo gave no recommendation"
}

# has_licences BINARY FILE checks the file against the modules that the binary itself records.
has_licences() {
  local module
  for module in $(go version -m "$1" | awk '$1 == "dep" {print $2}') 'The Go standard library'; do
    zgrep -qF "======== $module" "$2" || fail "$2 lacks the licence of $module"
  done
}
