#!/bin/bash
# SPDX-License-Identifier: MIT
# What the tools do before they reach a store: help, bad calls, a missing module, completion.
# shellcheck source=tests/tap.sh disable=SC2317
. "$(dirname "$0")/../tap.sh"
# shellcheck source=tools/completion/propctl
. "$(dirname "$0")/../../tools/completion/propctl"
export SYSPROPS_DEVICE=$scratch/absent

# refused STATUS MESSAGE COMMAND...
refused() {
	run "${@:3}"
	is "${*:3}: $2" "$status ${stderr%%$'\n'*}" "$1 $2"
}

to_full_disk() {
	"$@" >/dev/full
}

# completions LINE: what Tab offers at its end.
completions() {
	local COMP_LINE=$1 COMP_POINT=${#1} COMPREPLY

	_sysprops "${1%% *}" "${1##*[ :@=]}"
	echo "${COMPREPLY[*]}"
}

commands=$(completions 'propctl ')
is 'propctl has all its commands' "$(xargs -n 1 <<<"$commands" | sort | xargs)" \
	'android app check dump explain load logs reload reset restart saved services start status stop sync trace trigger triggers wait'

calls=(getprop setprop watchprops propctl)
for command in $commands; do
	calls+=("propctl $command")
done
# shellcheck disable=SC2086
for call in "${calls[@]}"; do
	run $call --help
	like "$call --help" "$status|$stderr|$stdout" "0||Usage: ${call% *} *--device PATH*"
	run $call --version
	like "$call --version" "$status $stdout" "0 ${call% *} (sysprops) [0-9]*.*.*"
	run $call --bogus
	like "$call names a bad option" "$status|$stdout|$stderr" "[12]*||*option '--bogus'*--help*"
done
run to_full_disk setprop --help
is 'a failed write is reported' "$status $stderr" \
	'1 setprop: cannot write to standard output: No space left on device'

refused 255 "getprop: unknown option '-x'" getprop -x
refused 255 'getprop: give only one of -T and -Z' getprop -T -Z
refused 255 "getprop: unexpected argument 'c'" getprop a b c
refused 255 "getprop: option '--json' takes no argument" getprop --json=1
refused 1 'setprop: an argument is missing' setprop a
like "and the usage is on stdout, as Android's is" "$stdout" 'Usage: setprop *'
refused 1 "setprop: unexpected argument 'b'" setprop --delete a b
refused 1 "setprop: option '--if' needs an argument" setprop --if
refused 2 'propctl: a command is missing' propctl
refused 2 "propctl: unknown command 'stats'" propctl stats
refused 2 "propctl dump: --format takes text or protobuf, not 'xml'" propctl dump --format xml
refused 2 "propctl check: the type is prop, contexts, acl, rc or config, not 'te'" \
	propctl check --type te f
refused 2 "propctl check: --set takes NAME=VALUE with a legal name, not 'a'" propctl check --set a f
refused 2 "propctl app: --sebool takes NAME=0 or NAME=1, not 'b'" propctl app --sebool b 10000 p
refused 2 'propctl app: --signature takes pairs of hexadecimal digits, or a @TAG' \
	propctl app --signature abc 10000 p
for seconds in -1 1s nan 1e9 ''; do
	refused 2 "propctl wait: '$seconds' is not a number of seconds from 0 to 4000000" \
		propctl wait a --timeout "$seconds"
done
run propctl $'\e[2J'
like 'a message escapes what it quotes' "$stderr" "*command '\\\\x1b\\[2J'*"

run setprop a..b v
like 'setprop names a misplaced dot' "$status $stderr" '1 setprop: *doubled dot'
run setprop 'a b' v
like 'and a bad character' "$status $stderr" '1 setprop: *holds a space'
run setprop "$(printf '%0256d' 0)" v
like 'and a long name' "$status $stderr" '1 setprop: *256 bytes long; the limit is 255'
run setprop a "$(printf '%08193d' 0)"
like 'and a long value' "$status $stderr" '1 setprop: *8193 bytes long; the limit is 8192'
run setprop a $'\xe9'
is 'and bad UTF-8' "$status $stderr" '1 setprop: error: the value is not valid UTF-8'
run setprop $'\xe9' v
is 'in the name too' "$status $stderr" '1 setprop: error: the name is not valid UTF-8'

refused 2 "propctl dump: error: write the prefix 'persist.*' without its '*'" \
	propctl dump sys. 'persist.*'
refused 2 "watchprops: error: write the prefix 'sys.*' without its '*'" watchprops 'sys.*'
refused 2 "watchprops: error: the name 'a. b.' holds a space" watchprops 'a. b.'

# shellcheck disable=SC2086
for call in getprop 'getprop a' 'getprop -Z a' 'setprop a b' watchprops \
	'propctl '{status,'explain a','wait a',dump,'load -',sync,'reset a',reload,'start a'}; do
	run $call
	like "$call explains a missing module" "$status|$stdout|$stderr" \
		"[12]*||*no store at $SYSPROPS_DEVICE: *modprobe sysprops*"
done
run propctl --device "$scratch/other" status
like '--device outranks the environment' "$stderr" "*no store at $scratch/other: *"
echo text >"$scratch/file"
run getprop --device "$scratch/file"
like 'another file is not taken for a store' "$status $stderr" "255 *check that $scratch/file is a*"

is 'completion narrows the commands' "$(completions 'propctl re')" 'reset reload restart'
is "it offers a command's options" "$(completions 'propctl wait a --t')" --timeout
is "and a tool's" "$(completions 'setprop --de')" '--delete --device'
is 'and the formats' "$(completions 'propctl dump --format p')" protobuf
is 'and the dialects' "$(completions 'propctl load --dialect ')" 'classic modern'
is 'and the types of file' "$(completions 'propctl check --type c')" 'contexts config'
is 'with no store it offers no name' "$(completions 'getprop ' 2>&1)" ''
finish
