# Sourced by each use case. It builds tessera unless TESSERA names one, and
# moves into a scratch copy of the use case's folder.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
if [ -z "${TESSERA:-}" ]; then
	TESSERA="$scratch/tessera"
	(cd "$here/../.." && go build -o "$TESSERA" ./cmd/tessera)
fi
cp -R "$here" "$scratch/work"
cd "$scratch/work"

tessera() { command "$TESSERA" "$@"; }

# show prints a command and runs it.
show() {
	printf '\n$ %s\n' "$*"
	eval "$*"
}
