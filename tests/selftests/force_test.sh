#!/bin/sh
# SPDX-License-Identifier: MIT
# shellcheck shell=dash disable=SC2317
# Correcting an ro.* value during bring-up.
# shellcheck source=tests/tap.sh
. "$(dirname "$0")/../tap.sh"

logged() {
	dmesg | grep -q "$1"
}

setprop ro.test.a wrong
run setprop --force ro.test.a right
like 'by default nothing can be forced' "$status $stderr $(getprop ro.test.a)" \
	'1 *cannot set ro.test.a: the module was not loaded with allow_force=1 wrong'
unlike 'and status does not speak of it' "$(propctl status)" '*force*'

guest reload allow_force=1
setprop ro.test.a wrong
like 'status shows that forcing is allowed' "$(propctl status)" '*force:*allowed, and not used*'
run setprop ro.test.a right
like 'a plain set is still refused' "$status $stderr" '1 *only once*'
run runas 1000 u:r:system_server:s0 setprop --force ro.test.a right
like "forcing is not a user's" "$status $stderr" '1 *CAP_SYS_ADMIN*'
run runas 0 u:r:untrusted_app:s0 setprop --force ro.test.a right
like "nor a confined root's" "$status $stderr $(getprop ro.test.a)" '1 *control permission* wrong'

check 'the administrator may force a value' setprop --force ro.test.a 'right, and longer'
is 'which is then read' "$(getprop ro.test.a)" 'right, and longer'
like 'explain says so' "$(propctl explain ro.test.a)" '*origin:*forced by pid*'
like 'status says so' "$(propctl status)" '*force:*allowed, and used*'
check 'it is audited' eventually logged 'forced name="ro.test.a" op=set pid=[0-9]* uid=0'
guest restart-propd
is 'a restart of propd leaves it' "$(getprop ro.test.a)" 'right, and longer'

check 'a delete can be forced' setprop --force --delete ro.test.a
is 'which unsets the name' "$(getprop ro.test.a unset)" unset
check 'and is audited' eventually logged 'forced name="ro.test.a" op=delete'

before=$(propctl status | grep '^refusals')
guest restart-propd
is 'a restart of propd counts as no refusal' "$(propctl status | grep '^refusals')" "$before"
finish
