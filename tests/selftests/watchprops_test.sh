#!/bin/sh
# SPDX-License-Identifier: MIT
# shellcheck shell=dash source=tests/tap.sh disable=SC2317
. "$(dirname "$0")/../tap.sh"
cd "$scratch" || exit

watchers() {
	propctl status | sed -n 's/^watchers: //p'
}

has_watchers() {
	[ "$(watchers)" = $((others + $1)) ]
}

is_stopped() {
	grep -q '^State:.T' "/proc/$1/status"
}

others=$(watchers)
watchprops test.a test.b >plain &
plain=$!
runas 10000 u:r:untrusted_app:s0 watchprops --json >json &
json=$!
watchprops '*' >/dev/full 2>full &
full=$!
eventually has_watchers 3

runas 2000 u:r:shell:s0 setprop test.a "$(printf 'x\ny')" &
setter=$!
wait $setter
setprop test.secret.key hidden
setprop test.c other
setprop --delete test.a
setprop test.b end
check 'each line is written at once' eventually grep -q end plain
is 'changes under the prefixes come in order, one to a line' "$(sed 's/^[0-9]\{10\} //' plain)" \
	"test.a = 'x\\ny'
test.a deleted
test.b = 'end'"
eventually grep -q end json
is 'JSON gives the setter, and nothing that may not be read' \
	"$(sed 's/"\(time\|serial\)": [0-9]*/\1/g; 2,$s/"pid": [0-9]*/pid/' json)" \
	'{time, "event": "set", "name": "test.a", "value": "x\ny", serial, "pid": '$setter', "uid": 2000}
{time, "event": "set", "name": "test.c", "value": "other", serial, pid, "uid": 0}
{time, "event": "delete", "name": "test.a", serial, pid, "uid": 0}
{time, "event": "set", "name": "test.b", "value": "end", serial, pid, "uid": 0}'
wait $full
is 'a failed write ends the watch' "$? $(cat full)" \
	'1 watchprops: cannot write to standard output: No space left on device'

kill -STOP $plain $json
eventually is_stopped $plain && eventually is_stopped $json
big=$(printf '%08000d' 0)
for i in 1 2 3 4 5 6 7 8 9 10; do
	setprop test.a "$i$big" 2>/dev/null
done
setprop test.a "last$big" 2>/dev/null
kill -CONT $plain $json
eventually grep -q "test.a = 'last" plain
like 'after an overflow it says so and prints the current values' "$(cat plain)" \
	"*(changes were lost; current values follow)*test.a = 'last0*"
eventually grep -q '"current", "name": "test.c"' json
is 'as does JSON, where they have no setter' \
	"$(sed -n 's/"\(time\|serial\)": [0-9]*/\1/g; /"overflow"/p; /"current", "name": "test.c"/p' json)" \
	'{time, "event": "overflow"}
{time, "event": "current", "name": "test.c", "value": "other", serial}'
kill $plain $json
wait

{ watchprops test.once; echo ended >ended; } | head -n 1 >first &
eventually has_watchers 1
setprop test.once 1
check 'it ends with its reader, with no further change' eventually test -e ended
finish
