#!/bin/sh
# SPDX-License-Identifier: MIT
# propctl logs, services, triggers, trigger, trace and reload --rc.
# shellcheck shell=dash disable=SC2016,SC2317
# shellcheck source=tests/selftests/rc.sh
. "$(dirname "$0")/rc.sh"

script /tmp/fails <<'END'
echo to-stdout
printf 'to-stderr\033[2J\n' >/dev/stderr
exit 3
END
script /tmp/floods <<'END'
propctl wait test.flood go
dd if=/dev/zero bs=64k count=32 2>/dev/null | tr '\0' x
echo last-words
setprop test.flood over
exec sleep 5001
END
write_rc <<'END'
on property:test.a=1 && property:test.b=2
    setprop test.result ${test.a}
on knock
    note knock
on property:test.hold=1
    wait_for_prop test.hold 2
    note old-end
on property:test.queued=1
    note queued
service fails /tmp/fails
    oneshot
    user shell
service floods /tmp/floods
service kernel /bin/echo said-to-kmsg
    oneshot
    stdio_to_kmsg
service terminal /bin/sleep 5002
    console zero
service edited /bin/sleep 5003
service removed /bin/sleep 5004
on classes
    class_start up
    class_start down
    class_stop down
END
echo 'on boot' >/etc/sysprops/rc.d/shared.rc
chmod 666 /etc/sysprops/rc.d/shared.rc
guest reload
like 'status names a file that was refused' "$(propctl status)" '*not loaded: */shared.rc: refused*'
rm /etc/sysprops/rc.d/shared.rc

shows() {
	propctl logs "$1" | grep -q "$2"
}
propctl start fails floods
eventually shows fails stderr
is "logs shows both streams of a user's service, escaped" "$(propctl logs fails)" 'to-stdout
to-stderr\x1b[2J'
is 'with --json they are one string' "$(propctl logs fails --json)" '"to-stdout\nto-stderr\\x1b[2J\n"'
is 'which is empty for a service that has not run' "$(propctl logs --json edited)" '""'
await init.svc.fails stopped
check 'the log points there' logged "status 3; see 'propctl logs fails'"
guest stop-propd KILL
setprop test.flood go
check 'a service that writes 2 MiB while propd is away does not block' await test.flood over
guest start-propd
check 'its last output is there for the next propd' eventually shows floods last-words
check 'and is bounded' [ "$(propctl logs floods | wc -c)" -le 32769 ]
is 'there is one keeper' "$(copies --keep-logs)" 1
kill -KILL "$(grep -ls '^propd-log$' /proc/[0-9]*/comm | cut -d/ -f3)"
eventually logged 'propd-log has ended'
propctl start fails
ran_twice() {
	[ "$(propctl logs fails | grep -c to-stdout)" = 2 ]
}
check 'another takes its place' eventually ran_twice
run propctl logs stranger
like 'an unknown service is an error' "$status $stderr" '1 *no such service'
run propctl logs stranger --json
is 'and gives no JSON' "$status $stdout" '1 '

propctl start kernel terminal edited removed
check 'stdio_to_kmsg reaches the kernel log' eventually sh -c 'dmesg | grep -q said-to-kmsg'
is 'console gives all three streams the device' \
	"$(for fd in 0 1 2; do readlink "/proc/$(pid_of terminal)/fd/$fd"; done | uniq)" /dev/zero

await init.svc.fails stopped
is 'services lists state, pid, restarts and last exit' \
	"$(propctl services | grep -E '^(fails|floods)' | xargs)" \
	"fails stopped - 1 exited with status 3 floods running $(pid_of floods) 0 -"
like 'and as JSON' "$(propctl services --json)" \
	'*{ "name": "fails", "state": "stopped", "pid": null, "restarts": 1, "last_exit": "exited with status 3" },*'

propctl trace >"$scratch/trace" 2>&1 &
tracer=$!
eventually grep -q listening "$scratch/trace"
setprop test.b hidden
setprop test.a 1 && barrier
is 'triggers names the condition that does not hold' "$(propctl triggers test.a)" \
	"$RC:1: on property:test.a=1 && property:test.b=2
    last run: never
    does not hold: property:test.b=2; it is [hidden]"
setprop test.b 2 && barrier
like 'and the last run' "$(propctl triggers --json test.b)" '*"line": 1, *"runs": 1, "last_run_ms_ago": [0-9]* }*'
like 'explain gives the rc line' "$(propctl explain --json test.result)" "*\"value\": \"1\",*\"rc_line\": \"$RC:2\"*"
setprop test.result mine
unlike 'until another sets it' "$(propctl explain test.result)" '*rc line*'
like 'status has JSON too' "$(propctl status --json)" '{*"unsaved": 0,*"report": ?*"queued actions: 0",*}'
propctl trigger knock
notes_are 'trigger fires an event' knock
eventually grep -q 'test.rc:4' "$scratch/trace"
kill $tracer
like 'trace follows causes and commands' "$(cat "$scratch/trace")" \
	"*set test.a, by uid 0*skipped $RC:1: *does not hold: property:test.b=2*running $RC:1*$RC:2: setprop*event knock*"
unlike 'and shows no value' "$(cat "$scratch/trace")" '*hidden*'
run propctl trigger nock
like 'an event that nothing has is an error' "$status $stderr" '1 *no action has this event'
for command in 'trigger knock' 'logs fails' services triggers trace 'reload --rc'; do
	# shellcheck disable=SC2086
	run runas 1000 u:r:system_server:s0 propctl $command
	is "$command is the administrator's" "$status $stdout" '1 '
done

run propctl reload
is 'a plain reload says nothing of rc files that are unchanged' "$status $stderr" '0 '
floods=$(pid_of floods)
setprop test.hold 1
setprop test.queued 1
setprop test.early 1
eventually sh -c 'propctl status | grep -q "queued actions: 1"'
sed -i -e 's/5003/5005/; s/old-end/new-end/; /service removed/d' -e '1i# moved down' $RC
printf 'on property:test.early=*\nsetprop test.late 1\nservice added /bin/sleep 5006\nnonsense\n' >>$RC
run propctl reload --rc
like 'an error keeps the old files' "$status $(copies 5003) $stderr" "1 1 *nonsense*stay in force"
sed -i /nonsense/d $RC
run propctl reload
like 'a plain reload says that they have changed' "$status $stderr" '0 *reload --rc*'
is 'reload --rc tells what became of services' "$(propctl reload --rc)" 'service edited: changed, and restarted
service removed: removed, and stopped
service added: new, and not started'
setprop test.hold 2
notes_are 'the action under way ends as it began, and the queue goes on' 'old-end queued'
propctl start edited added
is 'only the edited services are disturbed' \
	"$(pid_of floods) $(copies 5003) $(copies 5004) $(copies 5005) $(copies 5006)" "$floods 0 0 1 1"
is 'a new trigger does not fire for an old set' "$(getprop test.late unset)" unset
setprop test.early 2
check 'but does for a new one' await test.late 1
unlike 'the refused file has left the status' "$(propctl status)" '*not loaded*'

propctl trigger classes && barrier
guest restart-propd
cat >>$RC <<'END'
service joins /bin/sleep 5007
    class other up
service shy /bin/sleep 5008
    class up
    disabled
service late /bin/sleep 5009
    class down
service wrong /no/such/program
    class up
END
is 'a new service starts if its class has been started, and not stopped since' "$(propctl reload --rc)" \
	'service joins: new, and started
service shy: new, and not started
service late: new, and not started
service wrong: new, and cannot be started'
is 'another reload does nothing' "$(propctl reload --rc)" ''
sed -i 's|/no/such/program|/bin/sleep 5010|; /^    disabled/d' $RC
is 'one that is mended or enabled starts too' "$(propctl reload --rc)" 'service shy: changed, and started
service wrong: changed, and started'
propctl start joins shy wrong
is 'each of them once' "$(copies 5007) $(copies 5008) $(copies 5009) $(copies 5010)" '1 1 0 1'
finish
