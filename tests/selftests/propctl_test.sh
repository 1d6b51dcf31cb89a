#!/bin/sh
# SPDX-License-Identifier: MIT
# shellcheck shell=dash source=tests/tap.sh disable=SC2317
. "$(dirname "$0")/../tap.sh"
cd "$scratch" || exit

as_app() {
	runas 10000 u:r:untrusted_app:s0 "$@"
}

# field KEY COMMAND...
field() {
	local key="$1"
	shift
	"$@" | sed -n "s/^$key: //p"
}

is_asleep() {
	grep -q '^State:.S' "/proc/$1/status" && grep -q __properties__ "/proc/$1/maps"
}

printf 'persist.test.d=default\ntest.twice=1\n' >first.prop
echo 'test.twice=2' >second.prop
echo "prop_files = $scratch/first.prop $scratch/second.prop" >conf
setprop persist.test.s kept
guest unload-module && guest load-module
like 'status says that there are no rules and no propd' "$(propctl status)" \
	'*rules: none loaded*saving: off*propd: not running; start propd*'
guest start-propd --config "$scratch/conf"
read -r propd </run/propd.pid

as_app setprop gsm.x 1 2>/dev/null
run propctl status
like 'status says what decides' "$stdout" '*selinux: active?rules: *read control: on*'
like 'and counts' "$stdout" "*properties: $(getprop | wc -l) of *memory: * KiB*refusals: 1?watchers*"
like "and shows the administrator propd's report" "$stdout" '*propd: running?  ?*'
like 'but no one else' "$(as_app propctl status)" '*propd: running'

setprop test.typed.int 7 &
setter=$!
wait $setter
line=$(grep -n '^test.typed.int ' /property_contexts | cut -d: -f1)
like 'explain gives the rule, the rights and the setter' "$(propctl explain test.typed.int)" \
	"name: test.typed.int
label: u:object_r:test_prop:s0
rule: test.typed.int at /property_contexts:$line
type: int
read: allowed
set: allowed
value: \[7\]
origin: set by pid $setter, uid 0, at $(date +%Y)-*"
like 'or the file, and what it overrode' "$(field origin propctl explain test.twice)" \
	"default, $scratch/second.prop:1*first.prop:2*"
like 'or the saved store' "$(field origin propctl explain persist.test.s)" 'saved store*'
is 'an absent name is explained too' "$(field value propctl explain test.none)" unset
like 'and a service' "$(propctl explain "ctl.start\$web")" '*ctl_default_prop*set: allowed'
run propctl explain 'a b'
like 'but not an illegal name' "$status|$stdout|$stderr" '1||*cannot explain a b: a name is made*'
setprop test.secret.key hidden
like 'a denied name gets both causes, and no value' "$(as_app propctl explain test.secret.key)" \
	"*read: refused: *secret_prop:file read;'?set: refused: *secret_prop:sock_file write;'"

propctl wait test.later --timeout 60 &
any=$!
propctl wait test.later brief --timeout 60 &
brief=$!
eventually is_asleep $any && eventually is_asleep $brief
kill -STOP $brief
setprop test.later brief && setprop test.later gone
kill -CONT $brief
wait $any
is 'wait sees a name appear' $? 0
wait $brief
is 'and a value that is gone before it wakes' $? 0
check 'it returns at once for a value that stands' propctl wait test.later gone --timeout 0
run propctl wait --timeout 0.05 test.later -- -1
is 'a time-out says what it waited for' "$status $stderr" \
	"1 propctl wait: timed out waiting for test.later to be '-1'"
run propctl wait --timeout 0 test.none
is 'with or without a value' "$status $stderr" \
	'1 propctl wait: timed out waiting for test.none to be set'
propctl wait --change test.later --timeout 60 &
changed=$!
eventually is_asleep $changed
setprop test.later gone
setprop test.later.sibling 1
eventually is_asleep $changed
check '--change passes over a set of the same value, and of a longer name' kill -STOP $changed
setprop test.later brief
setprop test.later gone
kill -CONT $changed
wait $changed
is 'but sees a change that was undone' $? 0
check 'with a value, it returns if that is not the one' propctl wait --change test.later old --timeout 0
run propctl wait --change test.later gone --timeout 0.05
is 'and otherwise waits' "$status $stderr" '1 propctl wait: timed out waiting for test.later to change'
run propctl wait 'test.*' --timeout 5
like 'a name that can never be set is refused' "$status $stderr" '1 *a name is made of*'
run as_app propctl wait test.secret.key --timeout 60
like 'a denied wait fails at once' "$status $stderr" '1 *secret_prop:file read*'

setprop persist.test.d changed
run runas 0 u:r:untrusted_app:s0 propctl reset gsm.x
like 'reset is judged as a set' "$status $stderr" '1 *cannot reset gsm.x: *radio_prop:sock_file*'
propctl reset persist.test.d
is 'it brings back the default, and removes the file' \
	"$? $(getprop persist.test.d) $(echo /data/property/persist.test.*)" \
	'0 default /data/property/persist.test.s'

is 'dump takes prefixes' "$(propctl dump persist. test.tw | sed 1d)" 'persist.test.d="default"
persist.test.s="kept"
test.twice="2"'
is 'of which * is every name' "$(propctl dump '*')" "$(propctl dump)"
if propctl dump --format protobuf 2>&1 | grep -q WITH_PROTOBUF=1; then
	skip 'the protobuf holds saved values alone' 'this build has no protobuf'
else
	is 'the protobuf holds saved values alone' "$(propctl dump --format protobuf | od -An -c | xargs)" \
		'n 026 n 016 p e r s i s t . t e s t . s 022 004 k e p t'
fi

propctl reload
is 'reload loads the rules again' "$? $(field 'rule loads' propctl status)" '0 2'
run runas 0 u:r:shell:s0 propctl reload
like 'for those who may' "$status $stderr" "1 *'allow shell security_prop:sock_file write;'"
run propctl restart absent
like "a service's failure has propd's words" "$status $stderr" '1 propctl: cannot restart absent: *'

kill -STOP "$propd"
setprop --no-sync persist.test.s newer
like 'a stopped propd does not hang status' "$(propctl status --timeout 0.1)" \
	'*unsaved: 1*propd: not answering'
is 'explain says what is not on disk' "$(field saved propctl explain persist.test.s)" 'not yet'
run propctl sync --timeout 0.1
is 'sync gives up' "$status $stderr" \
	'3 propctl sync: some changes are live but not saved: propd did not answer in time'
kill -CONT "$propd"
propctl sync --timeout 60
is 'and otherwise returns with all on disk' "$? $(cat /data/property/persist.test.s)" '0 newer'

guest unload-module
run propctl wait test.any --timeout 0.1
like 'a wait for a module that never comes says so' "$status $stderr" '1 *module is not loaded*'
propctl wait ro.sysprops.ready true --timeout 60 &
early=$!
eventually grep -q '(propctl) S' "/proc/$early/stat"
guest reload
wait $early
is 'one that comes in time is waited for' $? 0
finish
