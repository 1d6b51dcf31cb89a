#!/bin/sh
# SPDX-License-Identifier: MIT
# Which actions run and in what order, in both dialects, and the limits of the queue.
# shellcheck shell=dash disable=SC2317
# shellcheck source=tests/selftests/rc.sh
. "$(dirname "$0")/rc.sh"

write_rc <<'END'
on property:test.early=1
    note first-evaluation
on property:test.early=0
    note never
on boot && property:test.early=1
    note boot
on late-init
    note late-init
    trigger fs
on charger
    note charger
on fs
    note fs
    trigger nested
on nested
    note nested
on init
    note init
    setprop test.early 1
on early-init
    note early-init
    setprop test.early 0

on property:test.leave_charger=1
    trigger late-init
on property:test.any=*
    note any:${test.any:-nothing}
on property:test.empty=""
    setprop test.emptied ${test.emptied:-.}x
on property:test.a=1 && property:test.b=*
    note both
on knock && property:test.door=open
    note answered
on property:test.knock=*
    setprop test.before 1
    trigger knock
    setprop test.after 1
on property:test.before=1
    note before
on property:test.after=1
    note after
on property:test.fail=1
    setprop test.copy ${test.unset}
    write /no/such/${test.secret.value} x
    note went-on

on property:test.hold=*
    wait_for_prop test.release ${test.hold}
on property:test.twice=*
    note twice
on property:test.x=1 && property:test.y=1
    note x-and-y
on property:test.z=1
    setprop test.z 2
    note z1
on property:test.z=1 && property:test.w=""
    note z2
on property:test.flood=*
    setprop test.floods ${test.floods:-.}x
on property:test.loop=* && property:test.looping=1
    setprop test.loop again
    setprop test.loops ${test.loops:-.}x
on property:test.loop=* && property:test.looping=exec
    exec /usr/bin/setprop test.loop again
on property:test.big=*
    note big
on property:test.lost=*
    note lost
END
hold() {
	setprop test.hold "$1"
	eventually sh -c 'propctl status | grep -q wait_for_prop'
}
# Each action is queued twice, or its conditions end before its turn comes.
race_the_queue() {
	hold 1
	setprop test.twice 1
	setprop test.twice 2
	setprop test.x 1
	setprop test.y 1
	setprop test.x 0
	setprop test.y 0
	setprop test.release 1
}

guest reload
is 'the boot has run by the time propd is ready' "$(getprop test.notes)" \
	'. early-init init late-init fs nested boot first-evaluation'
setprop test.notes ''

setprop test.any 1 && barrier
setprop test.any 1 && barrier
setprop test.any '' && barrier
setprop --delete test.any
notes_are '=* runs at each set, changed or not, but not at a delete' 'any:1 any:1 any:nothing'

setprop test.empty full
setprop test.empty '' && barrier
setprop --delete test.empty && barrier
is '="" runs at the first evaluation, an empty set and a delete' "$(getprop test.emptied)" .xxx

setprop test.b ''
setprop test.a 1
notes_are 'another condition with * needs a value' ''
setprop test.b x && barrier
setprop test.a 1
notes_are 'a set of either property runs the action' 'both both'

setprop test.knock 1 && barrier
notes_are 'an event whose property does not hold runs nothing' 'before after'
setprop test.door open
notes_are 'the property alone runs nothing' ''
setprop test.knock 2 && barrier
notes_are 'sets and events keep their order' 'before answered after'

setprop test.secret.value hunter2
setprop test.fail 1
notes_are 'a failed command does not stop its action' went-on
check 'a failed expansion is logged with its place' logged 'test.rc:[0-9]*: error: cannot expand'
check 'a failed command is logged as written' \
	logged 'test.rc:[0-9]*: error: write /no/such/.{test.secret.value} x: No such file'
unlike 'no value reaches the log' "$(cat $LOG)" '*hunter2*'

race_the_queue
notes_are 'classic: queued once, and judged as of the set' 'twice x-and-y'
check 'classic: the difference from modern is logged' logged 'modern would run it again'

setprop test.loop first
setprop test.looping 1
check 'a trigger that feeds itself is logged' eventually logged 'seems to feed itself'
read -r began _ </proc/uptime
before=$(getprop test.loops)
setprop test.any 2
notes_are 'it starves no other action' any:2
sleep 0.5
after=$(getprop test.loops)
read -r ended _ </proc/uptime
check 'it runs at most ten times a second' \
	[ $((${#after} - ${#before})) -le $(((${ended%.*} - ${began%.*} + 1) * 10 + 1)) ]
setprop test.looping exec
fed_through_exec() {
	[ "$(grep -c 'seems to feed itself' "$LOG")" = 2 ]
}
# It takes 64 programs in a row to show, which is slow on the debug kernel.
TAP_PATIENCE=300
check 'so is one that feeds itself through a program' eventually fed_through_exec
setprop test.looping 0
check 'once the loop ends, propd never wakes' eventually sleeps_for_a_second

kill -STOP "$(cat /run/propd.pid)"
set_often test.big 300 8000
set_often test.lost 1 8000
kill -CONT "$(cat /run/propd.pid)"
check 'an overflow is logged' eventually logged 'evaluating triggers again'
barrier
like 'triggers are then evaluated from current values' "$(getprop test.notes)" '*big lost'
unlike 'but not those that did not change' "$(getprop test.notes)" '*both*'

configure 'dialect = modern'
guest reload
setprop test.notes ''
race_the_queue
notes_are 'modern: runs for each set, and is judged at its turn' 'twice twice'
setprop test.z 1
notes_are 'modern: the actions of one set are judged together' 'z1 z2'

hold 2
setprop test.twice 3
runas 10000 u:r:untrusted_app:s0 set_often test.flood 2000
setprop test.any last
check "a user's flood fills only its own action's share of the queue" \
	eventually sh -c 'propctl status | grep -q "queued actions: 258$"'
check 'that is logged' logged 'queued 256 times'
setprop test.release 2
notes_are 'it costs no other action its place' 'twice any:last'
is 'its latest runs are kept' "$(getprop test.floods | tr -cd x | wc -c)" 256

echo 'androidboot.mode=charger' >"$scratch/cmdline"
configure "cmdline_file = $scratch/cmdline"
guest reload
notes_are 'charger mode fires charger, and no boot' 'early-init init charger first-evaluation'
setprop test.leave_charger 1 && barrier && barrier
notes_are 'late-init then leads to boot' 'late-init fs nested boot'

write_rc <<'END'
on early-init
    trigger spin
on spin
    trigger spin
on late-init
    trigger boot
on boot
    note boot
END
echo >"$scratch/cmdline"
guest reload
notes_are 'a boot that late-init triggers is not repeated, and no loop holds it up' boot
finish
