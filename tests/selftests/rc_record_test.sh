#!/bin/sh
# SPDX-License-Identifier: MIT
# The restart record: what is carried on, a full run_dir, and what it costs.
# shellcheck shell=dash disable=SC2016,SC2317
# shellcheck source=tests/selftests/rc.sh
. "$(dirname "$0")/rc.sh"

RECORD=/tmp/small/record.__properties__
mkdir /tmp/small
mount -t tmpfs -o size=1m none /tmp/small
configure 'run_dir = /tmp/small'
write_rc <<'END'
on boot
    start a
on property:test.big=*
    export BIG ${test.big}
on property:sys.powerctl=*
    note power:${sys.powerctl}
    wait_for_prop test.go power
    note power-end
on powerctl-reboot
    note reboot
on property:test.copy=1
    copy /tmp/endless /dev/null
    write /dev/full x
    setprop sys.powerctl illegal
    note copied
service a /bin/sleep 3001
service b /bin/sleep 3002
service c /bin/sleep 3003
    onrestart note onrestart
    onrestart wait_for_prop test.go onrestart
    onrestart note onrestart-end
END
echo 'sys.powerctl u:object_r:test_prop:s0 exact enum reboot second' >>/property_contexts
guest reload
fill() {
	cat /dev/zero >/tmp/small/filler 2>/dev/null
}
waits_in() {
	propctl status | grep -q "$1: waiting at"
}

fill
# More than the file's last page has room for.
setprop test.big "$(printf %4200s '')" 2>/dev/null && barrier
propctl stop a && propctl start b
unlike 'the first changes after run_dir has filled up fit in the reserve' "$(propctl status)" \
	'*restart record: cannot write*'
guest stop-propd KILL
rm /tmp/small/filler
guest start-propd
propctl start b
is 'orders given while run_dir was full outlive propd' "$(copies 3001) $(copies 3002)" '0 1'

fill
for i in $(seq 12); do
	setprop test.big "$i$(printf %8000s '')" 2>/dev/null && barrier
done
like 'status tells when the reserve is used up too' "$(propctl status)" '*restart record: cannot write*'
propctl stop b && propctl start a
rm /tmp/small/filler
check 'the write is tried again' eventually logged 'up to date again'
guest stop-propd KILL && guest start-propd
propctl start a
is 'and nothing was lost' "$(copies 3001) $(copies 3002) $(getprop init.svc.b)" '1 0 stopped'

guest stop-propd KILL
printf 'process/service/a\0torn' >>$RECORD
guest start-propd
propctl start a
is 'half a commit counts for nothing' "$(copies 3001)" 1

propctl start c
setprop sys.powerctl reboot
setprop sys.powerctl second
propctl restart c:4 2>/dev/null &
eventually waits_in 'onrestart of c' && eventually waits_in sys.powerctl
guest stop-propd KILL && guest start-propd
setprop test.notes ''
setprop test.go onrestart
await init.svc.c running
notes_are 'an unfinished onrestart is carried on' onrestart-end
eventually grep -q '^/bin/sleep' "/proc/$(pid_of c)/cmdline"
is 'with the arguments of its order' "$(xargs -0 <"/proc/$(pid_of c)/cmdline")" '/bin/sleep 3003 4'
setprop test.go power
check 'so are sys.powerctl, its later actions and the next request' \
	await test.notes '. power-end reboot power:second power-end'
propctl stop a c

copier() {
	propctl status | sed -n 's/.*(pid \([0-9]*\)) for copy.*/\1/p' | grep .
}
mknod -m 600 /tmp/endless c 1 5
setprop test.notes ''
setprop test.copy 1
eventually copier >/dev/null
first=$(copier)
guest stop-propd KILL && guest start-propd
is 'a copy that is under way is taken over, and not begun again' "$(copier)" "${first:-a child}"
kill "$first"
notes_are 'and its action goes on when it has ended' copied
check 'a failed write is logged' logged 'write /dev/full x: cannot write: No space left'
check "an rc file's sys.powerctl is judged like any other" logged 'setprop sys.powerctl illegal: .*type'

# written COUNT: prints the bytes that propd writes to queue and run that many actions.
written() {
	local io before

	seq "$1" | sed 's/.*/on property:test.many=1\nsetprop test.last &/' | write_rc
	guest reload
	io=/proc/$(cat /run/propd.pid)/io
	before=$(awk '/^wchar/ { print $2 }' "$io")
	setprop test.many 1 && barrier
	awk -v before="$before" '/^wchar/ { print $2 - before }' "$io"
}
is_compact() {
	[ "$(stat -c %s "$RECORD")" -lt 1024 ]
}
if [ -e /proc/self/io ]; then
	few=$(written 50) many=$(written 500)
	check 'ten times the actions write about ten times the bytes' [ "$many" -lt $((few * 11)) ]
	check 'the record is compacted when propd is idle' eventually is_compact
else
	skip 'the cost of the record' 'the kernel does not count what a process writes'
fi
guest stop-propd
eventually umount /tmp/small
finish
