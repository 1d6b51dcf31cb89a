#!/bin/sh
# SPDX-License-Identifier: MIT
# Which sets wake propd, and which it takes for a loop.
# shellcheck shell=dash disable=SC2016,SC2317
# shellcheck source=tests/selftests/rc.sh
. "$(dirname "$0")/rc.sh"

configure 'dialect = modern'
{
	cat <<'END'
on property:test.tick=*
    exec_background -- /bin/true
    setprop test.tock ${test.tick}
on property:test.key=down
    setprop test.downs ${test.downs:-.}x
on property:test.loop=* && property:test.looping=1
    exec_background -- /bin/sh -c "setprop test.loop again; true"
on property:test.half.a=1 && property:test.half.b=1
    note both
on property:sys.powerctl=hold
    wait_for_prop test.never 1
END
	seq 100 | sed 's/.*/on property:test.name&.x=*\nnote &/'
} | write_rc
guest reload
setprop sys.powerctl hold

press() {
	for _ in $(seq 20); do
		setprop test.key down && setprop test.key up
	done
	barrier
	getprop test.downs | tr -cd x | wc -c
}
for i in $(seq 70); do
	setprop test.tick "$i" && await test.tock "$i"
done
is 'sets from outside are in no chain, whatever runs meanwhile' "$(press)" 20
unlike 'and no loop is reported' "$(cat $LOG)" '*feed itself*'

setprop test.loop first
setprop test.looping 1
TAP_PATIENCE=300
check "a loop through a program's child is found" eventually logged 'test.rc:6: .*feed itself'
is 'and costs another action no run' "$(press)" 40
setprop test.looping 0

setprop test.half.a 0 && setprop test.half.b 1 && barrier
printf 'test.half.a=1\ntest.half.b=0\n' | propctl load --atomic - && barrier
printf 'test.half.a=1\ntest.half.b=1\n' | propctl load --atomic -
notes_are 'a transaction is one cause, and no action sees half of it' both

check 'a command that holds the rest up for ten seconds is logged' \
	eventually logged 'test.rc:11: .*held for 10 seconds by wait_for_prop test.never 1'

eventually sleeps_for_a_second
before=$(wakeups)
set_often test.other 50
set_often test.name7.xy 50
is 'a set of a name that has no trigger wakes nothing' "$(wakeups)" "$before"
setprop test.name100.x 1
notes_are 'though there are more names than a watch has prefixes' 100
finish
