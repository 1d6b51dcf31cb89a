#!/bin/sh
# SPDX-License-Identifier: MIT
# shellcheck shell=dash disable=SC2317
# The whole path, with propd's rules: who may set gsm.x, what setprop says, and what is logged.
# shellcheck source=tests/tap.sh
. "$(dirname "$0")/../tap.sh"

logged() {
	dmesg | grep -q "$1"
}

run runas 1001 u:r:radio:s0 setprop gsm.x allowed
is 'radio sets gsm.x' "$status $(getprop gsm.x)" '0 allowed'

run runas 1001 u:r:untrusted_app:s0 setprop gsm.x confidential
like 'its uid in another domain is refused by SELinux' "$status $stderr" \
	'1 *SELinux*untrusted_app*radio_prop*'
check 'with an AVC record that has the name' \
	eventually logged 'avc:  denied  { write }.* name="gsm.x" .*untrusted_app.*radio_prop'

run runas 0 u:r:untrusted_app:s0 setprop gsm.x confidential
like 'so is root there' "$status $stderr" '1 *SELinux*untrusted_app*radio_prop*'

run runas 2000 u:r:radio:s0 setprop gsm.x confidential
like 'another uid in its domain is refused by the ACL' "$status $stderr" '1 *ACL*2000*'
check 'with a record that has the name' eventually logged 'name="gsm.x" reason=acl .*uid=2000'

unlike 'no record has the value' "$(dmesg)" '*confidential*'
is 'and the property is unchanged' "$(getprop gsm.x)" allowed
finish
