#!/bin/sh
# SPDX-License-Identifier: MIT
# shellcheck shell=dash source=tests/tap.sh disable=SC2317
. "$(dirname "$0")/../tap.sh"

as_app() {
	runas 10000 u:r:untrusted_app:s0 "$@"
}

# with_status COMMAND...: keeps the final newline in sight.
with_status() {
	"$@" 2>&1
	echo "<$?>"
}

to_full_disk() {
	"$@" >/dev/full
}

nl='
'
odd=$(printf 'a\033[2J"\\\n\302\233\303\251')
setprop test.b two
setprop test.a one
setprop test.B ''
setprop test.odd "$odd"
setprop test.secret.key hidden

is 'a value ends in a newline' "$(with_status getprop test.a other)" "one$nl<0>"
is 'an unset name gives a blank line' "$(with_status getprop test.none)" "$nl<0>"
is 'or the default' "$(getprop test.none -- -1)" -1
is 'an empty value gives the default too' "$(getprop test.B other)" other
is 'an illegal name is merely unset' "$(with_status getprop 'a..b c' other)" "other$nl<0>"
run getprop 'persist.*'
like 'a pattern gets a hint' "$status|$stdout|$stderr" '0||*patterns are not matched*propctl dump PREFIX*'
is '--fail tells an unset name' "$(with_status getprop --fail test.none other)" "other$nl<1>"
is 'from an empty one' "$(with_status getprop --fail test.B)" "$nl<0>"
is 'the list is sorted by bytes, and not escaped' "$(getprop | sed -n '/^\[test\./,$p')" \
	"[test.B]: []
[test.a]: [one]
[test.b]: [two]
[test.odd]: [$odd]
[test.secret.key]: [hidden]"

is '-Z gives the label of an absent name' "$(getprop -Z gsm.none)" u:object_r:radio_prop:s0
is '-T gives its type' "$(getprop test.typed.enum -T)" 'enum red green blue'
like '-Z lists labels' "$(getprop -Z)" '*\[test.secret.key\]: \[u:object_r:secret_prop:s0\]*'
like '-T lists types' "$(getprop -T)" '*\[test.a\]: \[string\]*'

is 'JSON escapes what it must' "$(getprop --json test.odd)" \
	'{"test.odd": "a\u001b[2J\"\\\n\u009bé"}'
is 'JSON tells unset from empty' "$(getprop --json test.none)$(getprop --json test.B)" \
	'{"test.none": null}{"test.B": ""}'
is 'JSON stays valid with a default that is not UTF-8' \
	"$(getprop --json test.none "$(printf 'a\377')")" '{"test.none": "a\ufffd"}'
like 'the JSON list is one object' "$(getprop --json)" \
	"{$nl  \"*\"test.a\": \"one\",$nl*\"test.secret.key\": \"hidden\"$nl}"

run as_app getprop test.secret.key other
is "a denied read gives Android's output and status" "$status $stdout" '0 other'
is 'and the missing rule on stderr' "$stderr" "getprop: cannot read test.secret.key: SELinux \
denies u:r:untrusted_app:s0 the right to read u:object_r:secret_prop:s0; it needs \
'allow untrusted_app secret_prop:file read;'"
run as_app getprop
is 'the list leaves out what is denied, in silence' \
	"$status|$stderr|$(echo "$stdout" | grep -c -e test.secret -e hidden -e 'test.a\]')" '0||1'

run to_full_disk getprop
is 'a failed write is reported' "$status $stderr" \
	'255 getprop: cannot write to standard output: No space left on device'

guest reload devices=__properties__,second
setprop --device /dev/second test.where second
is '--device picks a store' "$(getprop --device /dev/second test.where)|$(getprop test.where)" \
	'second|'
chmod 400 /dev/second
run as_app getprop --device /dev/second
like 'a device out of reach is not called missing' "$status $stderr" \
	'255 *cannot open /dev/second: Permission denied*'
finish
