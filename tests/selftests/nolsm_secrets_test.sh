#!/bin/sh
# SPDX-License-Identifier: MIT
# shellcheck shell=dash
# Secrets and types on a board with no SELinux, from the files to the tools.
# shellcheck source=tests/tap.sh
. "$(dirname "$0")/../tap.sh"

echo 'persist.wifi. read user=1001' >>/etc/sysprops/acl
echo 'board.volume - exact int' >/property_contexts
check 'a read row, and a type with no label, are loaded' propctl reload
setprop persist.wifi.key hunter2

is 'the user whom the row names reads the key' "$(runas 1001 - getprop persist.wifi.key)" hunter2
run runas 10000 - getprop persist.wifi.key
like 'another is told why not' "$stdout|$stderr" '|*the ACL has read rows for it, and none admits uid 10000*'
unlike 'and finds it in no listing' "$(runas 10000 - sh -c 'getprop; propctl dump')" '*wifi*'
unlike 'nor on the disk' "$(runas 10000 - grep -r hunter2 /data/property 2>&1)" '*hunter2*'
like 'explain shows the row' "$(propctl explain persist.wifi.key)" '*read:*allowed; read rows*'
like 'and so does status' "$(propctl status)" '*read control:*by read rows*'

echo 'persist.vpn. read user=no-such-user' >>/etc/sysprops/acl
guest reload 2>/dev/null
setprop persist.vpn.key hunter3
unlike 'both stay secret after a boot, though one row is bad' "$(runas 10000 - getprop)" '*hunter*'

run setprop board.volume loud
like 'the type is enforced' "$status $stderr" '1 *must be of type int*'
like 'explain shows it, and no label' "$(propctl explain board.volume)" '*label:*none*type:*int*'
finish
