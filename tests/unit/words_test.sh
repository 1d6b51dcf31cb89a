#!/bin/bash
# SPDX-License-Identifier: MIT
# The words of the tools, rc files, propd.conf and the module against tests/fixtures/words.txt.
# shellcheck source=tests/tap.sh
. "$(dirname "$0")/../tap.sh"
# shellcheck source=tests/unit/lib/rows.sh
. "$(dirname "$0")/lib/rows.sh"
export LC_ALL=C

# options COMMAND...: those of its usage and its table, but not of its prose.
options() {
	"$@" --help | sed -n -e '1,/^$/p' -e 's/^  \(-[^ ]*\( --[^ ]*\)\?\).*/\1/p' |
		grep -oE -- '(^|[ [|])--?[a-zA-Z][a-z0-9-]*' | sed "s/^[^-]//; s/^/$*: /"
}

offered() {
	local name

	for name in getprop setprop watchprops propd; do
		options "$name"
	done
	for name in $(propctl --help | awk '/^  [a-z]/ { print $1 }'); do
		options propctl "$name"
	done
	sed -n 's/^\tKEY(\([a-z0-9_]*\),.*/propd.conf: \1/p' user/parse/config.c
	sed -n 's/^module_param[a-z_]*(\([a-z0-9_]*\),.*/sysprops.ko: \1/p' kmod/*.c
	rows user/parse/rc/command.c syntaxes | sed 's/^/rc command: /'
	rows user/parse/rc/service.c options tunings | sed 's/^/rc service: /'
}

offered | sort -u >"$scratch/offered"
awk -F ': ' '/^[a-z]/ { for (i = split($2, words, " "); i; i--) print $1 ": " words[i] }' \
	tests/fixtures/words.txt | sort -u >"$scratch/pinned"

is 'each word that is pinned is still there' "$(comm -13 "$scratch"/{offered,pinned})" ''
is 'each word that is there is pinned' "$(comm -23 "$scratch"/{offered,pinned})" ''
finish
