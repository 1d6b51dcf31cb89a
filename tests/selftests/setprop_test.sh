#!/bin/sh
# SPDX-License-Identifier: MIT
# shellcheck shell=dash source=tests/tap.sh
. "$(dirname "$0")/../tap.sh"

APP=u:r:untrusted_app:s0

# refused NAME PATTERN COMMAND...
refused() {
	local name="$1" pattern="$2"
	shift 2
	run "$@"
	like "$name" "$status|$stdout|$stderr" "1||setprop: $pattern"
}

run setprop test.a --help
is 'a set is silent, and a value may start with -' "$status$stdout$stderr $(getprop test.a)" \
	'0 --help'
setprop -- -name v
is 'so may a name, after --' "$(getprop -- -name)" v

setprop --if --help test.a new
is '--if sets when the value matches' "$(getprop test.a)" new
refused 'and not otherwise' 'cannot set test.a: *expected*' setprop --if old test.a newer
setprop --delete test.a
is '--delete removes the name' "$(getprop --json test.a)" '{"test.a": null}'
refused 'deleting it again fails' 'cannot delete test.a: *not set*' setprop --delete test.a

run setprop test.long "$(printf '%091d' 0)"
is "91 bytes fit Android's calls" "$status $stderr" '0 '
run setprop test.long "$(printf '%092d' 0)"
like '92 are stored, with a warning' "$status $stderr" '0 setprop: warning: *92 bytes*at most 91'

refused "the ACL's refusal names the ids" \
	'cannot set gsm.x: the ACL has no row for it that admits uid 2000 or gid 7' \
	runas 2000:7 u:r:radio:s0 setprop gsm.x 1
refused "SELinux's names the domain, the label and the rule" "cannot set gsm.x: SELinux denies \
$APP:c1,c2 the right to set u:object_r:radio_prop:s0; it needs \
'allow untrusted_app radio_prop:sock_file write;'" runas 1001 $APP:c1,c2 setprop gsm.x 1
refused '--if names the read that it lacks' "*'allow untrusted_app dropbox_prop:file read;'" \
	runas 10000 $APP setprop --if '' test.dropbox.x 1
refused "a service's refusal names the label of the service" \
	"cannot start ril-daemon:x: *'allow untrusted_app ctl_rildaemon_prop:sock_file write;'" \
	runas 0 $APP setprop ctl.start ril-daemon:x
refused "a type's refusal names the type" \
	'cannot set test.typed.enum: the value must be of type enum red green blue (one of*' \
	setprop test.typed.enum pink
setprop ro.test.once 1
refused 'a second ro.* says so' 'cannot set ro.test.once: *once*' setprop ro.test.once 1

setprop persist.test.a saved
is 'a persist.* value is on disk when setprop returns' "$(cat /data/property/persist.test.a)" saved
setprop --delete persist.test.a
check '--delete removes the file' test ! -e /data/property/persist.test.a

guest stop-propd
run setprop persist.test.a live
like 'with no propd it is live but not saved' "$status $(getprop persist.test.a) $stderr" \
	'3 live setprop: the change to persist.test.a is live but not saved: propd is not*start propd*'
check '--no-sync does not need propd' setprop --no-sync persist.test.a later
refused 'ctl.* does' 'cannot start x: *start propd*' setprop ctl.start x

echo 'odd. u:object_r:no_such_prop:s0' >"$scratch/contexts"
echo 'ro.sysprops. u:object_r:default_prop:s0' >>"$scratch/contexts"
echo "contexts_files = $scratch/contexts" >"$scratch/conf"
guest start-propd --config "$scratch/conf"
refused 'a label that the policy lacks is named, with its rule' \
	"cannot set odd.x: its label u:object_r:no_such_prop:s0 ($scratch/contexts:1) is not valid*" \
	setprop odd.x 1
finish
