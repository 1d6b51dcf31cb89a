#!/bin/sh
# SPDX-License-Identifier: MIT
# shellcheck shell=dash
# propd on a board with no SELinux, no contexts and no ACL.
# shellcheck source=tests/tap.sh
. "$(dirname "$0")/../tap.sh"

rm /property_contexts /etc/sysprops/acl
echo ro.board=1 >/default.prop
guest reload
is 'prop files load' "$(getprop ro.board)" 1
check 'root may set' setprop any.name 1
is 'anyone may read' "$(runas 1000 - getprop any.name)" 1
run runas 1000 - setprop any.name 2
like 'nobody else may set' "$status $stderr" '1 *ACL*'

echo 'any. user=system' >/etc/sysprops/acl
check 'a reload needs no policy' propctl reload
check 'and brings in an ACL by user name' runas 1000 - setprop any.name 2

echo 'acl = off' >/etc/sysprops/propd.conf
guest reload
run runas 1000 - setprop any.name 3
is 'acl = off opens nothing up' "$status $(getprop any.name unset)" '1 unset'
finish
