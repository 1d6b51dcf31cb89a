#!/bin/sh
# SPDX-License-Identifier: MIT
# shellcheck shell=dash source=tests/tap.sh disable=SC2317
. "$(dirname "$0")/../tap.sh"
apps=$(dirname "$0")/../fixtures/apps

mkdir -p /system/etc/security
cp "$apps/mac_permissions.xml" /system/etc/security/
cp "$apps/seapp_contexts" /

run propctl app 10000 org.example.game -- sh -c 'id -u; id -G; cat /proc/self/attr/current; exit 7'
like "the command has the app's ids and context, from Android's paths" "$status $stdout" \
	'7 *process: u:r:untrusted_app:s0:c512,c768*?10000?10000?u:r:untrusted_app:s0:c512,c768'

run propctl app 10000 org.example.game -- setprop test.secret.x 1
like 'an app learns that it may not set a property' "$status $stderr" \
	"1 *denies u:r:untrusted_app:s0:c512,c768 *'allow untrusted_app secret_prop:sock_file write;'"
run propctl app 1001 org.example.phone -- setprop gsm.x 1
is 'or that it may' "$status $(getprop gsm.x)" '0 1'
setprop test.secret.x hidden
run propctl app --cert "$apps/platform.pem" 10000 org.example.game -- getprop test.secret.x
like 'its certificate decides what it may read' "$stdout" '*process: u:r:shell:s0*hidden'

like 'a boolean comes from the running policy' "$(propctl app 10000 org.example.switched)" \
	'*process: u:r:shell:s0*'
guest setbool app_may_set 0
like 'and follows it' "$(propctl app 10000 org.example.switched)" '*process: u:r:untrusted_app:*'
guest setbool app_may_set 1

run propctl app 99000 org.example.game -- echo ran
like 'a domain that the policy lacks runs nothing' "$status|$stdout|$stderr" \
	'125|*data: none|*isolated_app*not valid in the running policy'
run runas 2000 u:r:shell:s0 propctl app 10000 org.example.game -- echo ran
like 'nor does a user who is not root' "$status|$stdout|$stderr" '125|*:4|*needs root'
run runas 0 u:r:shell:s0 propctl app 10000 org.example.game -- echo ran
like 'nor a domain that may not change' "$status|$stdout|$stderr" '125|*:4|*dyntransition'
run propctl app 10000 org.example.game -- absent
like 'a missing command is 127' "$status $stderr" '127 *cannot run absent*'

rm /seapp_contexts /system/etc/security/mac_permissions.xml
finish
