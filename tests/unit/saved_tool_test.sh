#!/bin/sh
# SPDX-License-Identifier: MIT
# propctl saved, on a machine with no module.
# shellcheck source=tests/tap.sh
. "$(dirname "$0")/../tap.sh"

card=$scratch/card

saved() {
	run propctl saved --dir "$card" "$@"
}

insert_card() {
	rm -rf "$card"
	cp -R "tests/fixtures/$1" "$card"
	chmod -R go-w "$card"
}

insert_card store-1.0
saved get persist.utf-8
is 'a store of version 1.0 is read' "$status $stdout $stderr" '0 grüße ✓ '
check 'reading changes nothing' diff -r tests/fixtures/store-1.0 "$card"

insert_card store-journal
saved list
is 'a listing includes the journal' "$status $stdout" '0 [persist.hal:X]: [escaped]
[persist.lines]: [two
lines]
[persist.plain]: [plain]
[persist.replaced]: [new]'
saved check
is 'so does a check' "$status $stdout$stderr" '0 4 values, and 3 changes in the journal: 0 errors, 0 warnings'
saved get persist.erased
is 'a name with no value is an error' "$status $stderr" '1 propctl saved: persist.erased has no saved value'
check 'none of that changes anything' diff -r tests/fixtures/store-journal "$card"

saved set -- persist.replaced -1
is 'a set is not undone by the journal' "$status $(cd "$card" && cat persist.replaced && echo && echo *)" \
	'0 -1
%p.hal=^x persist.lines persist.plain persist.replaced'
printf twice >"$card/persist.hal:X"
saved check
like 'a name with two files is reported' "$status $stderr" "1 *%p.hal=^x: error: *takes its place"
saved delete persist.hal:X
is 'a delete removes both' "$status $(cd "$card" && echo *)" '0 persist.lines persist.plain persist.replaced'

echo safe >"$card/persist.mode"
printf '\357\273\277safe' >"$card/persist.notepad"
saved check
like 'a trailing newline and a byte-order mark are pointed out' "$status $stderr" \
	'0 *persist.mode: warning: the value ends in a newline*persist.notepad: warning: *byte-order mark*'

saved set sys.a 1
like 'only saved names can be set' "$status $stderr" '1 *sys.a cannot be saved: *start with persist.'
saved set persist.a/../../b 1
is 'and only legal ones' "$status $(ls "$scratch")" '1 card'
saved set persist.a "$(printf '\377')"
like 'with legal values' "$status $stderr" '1 *not valid UTF-8'
saved set persist.a
is 'a missing value is no delete' "$status" 2
run propctl saved list
like 'the directory must be named' "$status $stderr" '2 *--dir is missing*'

insert_card store-journal
truncate -s 8200 "$card/propd.journal"
saved check
like 'a check fails on a damaged journal' "$status $stderr" '1 *byte 8192 is lost*cut short, to 8200 of*'
finish
