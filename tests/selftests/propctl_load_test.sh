#!/bin/sh
# SPDX-License-Identifier: MIT
# shellcheck shell=dash
# propctl load, and its round trip with propctl dump.
# shellcheck source=tests/tap.sh
. "$(dirname "$0")/../tap.sh"

setprop test.lines "$(printf ' a\r\nb="c"\n[d]: [e]\n\033\\n é ')"
setprop test.empty ''
setprop test.long "$(printf '%08192d' 0)"
setprop ro.test.fixed 1
setprop persist.test.saved "$(printf 'x\ny')"
setprop net.z 1
setprop net.a 1
setprop net.z 2
setprop net.change net.a
before=$(getprop --json | sed 's/"serial": *[0-9]*//g')
propctl dump >/tmp/dump
rm /data/property/*
guest reload
run propctl load /tmp/dump
is 'a dump loads into a fresh store' "$status $stderr" '0 '
is 'and restores every value' "$(getprop --json | sed 's/"serial": *[0-9]*//g')" "$before"
is 'saved ones are on disk when it returns' "$(cat /data/property/persist.test.saved)" 'x
y'

printf '[ro.test.fixed]: [2]\r\n[test.phone]: [one\r\ntwo]\r\n' >/tmp/phone
run propctl load - </tmp/phone
like 'a refusal names its line' "$status $stderr" '1 (stdin):1: error: cannot set ro.test.fixed: *'
is "and the rest of getprop's output loads" "$(getprop test.phone)" 'one
two'

printf 'test.mine=1\ngsm.x=1\nctl.start=x\n' >/tmp/app.prop
run runas 10000 u:r:untrusted_app:s0 propctl load /tmp/app.prop
like 'each set is judged as the caller' "$status $stderr" '1 *app.prop:2: error: cannot set gsm.x: *ACL*'
is 'so only what it may set is set' "$(getprop test.mine) $(getprop gsm.x unset)" '1 unset'

printf '\n\023\n\016persist.test.p\022\001v' >/tmp/saved
propctl load /tmp/saved
is "Android's persistent_properties loads" "$(getprop persist.test.p)" v

printf 'ro.test.twice=first\nimport /more.prop\n' >/tmp/twice.prop
echo ro.test.twice=last >/tmp/more.prop
propctl load --dialect modern --root /tmp /tmp/twice.prop 2>/dev/null
is '--dialect and --root decide what is read' "$? $(getprop ro.test.twice)" '0 last'

printf 'test.spaced 1\n' >/tmp/spaced
run propctl load /tmp/spaced
like "a line with no '=' is an error" "$status $stderr" '1 *spaced:1: error: *write NAME=VALUE'
echo ctl.start=x >/tmp/nothing
run propctl load /tmp/nothing
like 'and so is a file of which nothing is left' "$status $stderr" '1 *nothing is left to set'
setprop test.slot a
setprop test.stale 1
printf 'expect test.slot=a\nexpect-unset test.new\ntest.slot=b\n delete test.stale\n' >/tmp/switch
printf 'persist.test.slot=b\nro.test.fixed=1\ndelete = 1\n' >>/tmp/switch
run propctl load --atomic /tmp/switch
is '--atomic compares, sets and deletes' \
	"$status $stderr $(getprop test.slot) $(getprop test.stale unset) $(getprop delete)" '0  b unset 1'
is 'and waits for the disk' "$(propctl explain persist.test.slot | grep -c 'not yet')" 0
before=$(getprop --json)
run propctl load --atomic /tmp/switch
like 'a comparison that fails names its line' "$status $stderr" \
	'1 /tmp/switch:1: error: test.slot does not have the value expected*nothing was changed'
run runas 10000 u:r:untrusted_app:s0 sh -c "printf 'test.mine=2\ngsm.x=1' | propctl load --atomic -"
like 'so does a refusal' "$status $stderr" '1 (stdin):2: error: cannot set gsm.x: *ACL*'
for line in 'delete a b' delete 'expect test.slot' 'expect-unset a=' 'a b=1' 'delete test.slot'; do
	printf 'test.slot=c\n%s\n' "$line" >/tmp/bad
	run propctl load --atomic /tmp/bad
	like "and the line '$line'" "$status $stderr" '1 /tmp/bad:[12]: error: *nothing was changed'
done
printf 'test.slot=c\nimport /absent.prop\n' >/tmp/bad
run propctl load --atomic /tmp/bad
like 'a line that would be skipped stops all' "$status $stderr" '1 *skipped*nothing was changed'
seq 257 | sed 's/.*/test.&=1/' >/tmp/many
run propctl load --atomic /tmp/many
like 'too many changes are refused' "$status $stderr" '1 *up to 256*not 257*'
is 'and none of these changes anything' "$(getprop --json)" "$before"
propctl dump test.lines | sed 's/^test/expect test/' >/tmp/expect
check "in a dump, a comparison's value is quoted" propctl load --atomic /tmp/expect

guest stop-propd
run propctl load --atomic - <<-END
	persist.test.late=0
END
like 'with no daemon a transaction is live but not saved' "$status $stderr" '3 *live but not saved*'
echo persist.test.late=1 >/tmp/late.prop
run propctl load /tmp/late.prop
like 'with no daemon it says that values are not saved' "$status $stderr" '3 *live but not saved*'
run propctl load /tmp/late.prop /tmp/absent
like 'an error outranks that' "$status $stderr" '1 *absent: error: *live but not saved*'
check '--no-sync does without the daemon' propctl load --no-sync /tmp/late.prop
finish
