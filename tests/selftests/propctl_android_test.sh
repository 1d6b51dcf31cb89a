#!/bin/sh
# SPDX-License-Identifier: MIT
# shellcheck shell=dash disable=SC2016
# The two ways to have bionic's files at /dev/__properties__.
# shellcheck source=tests/tap.sh
. /tests/tap.sh

configure() {
	printf '%s\n' "$@" >/etc/sysprops/propd.conf
	guest restart-propd
}

run propctl android -- true
like 'with no copy, it says how to get one' "$status $stderr" '125 *set android_area in propd.conf*'
configure 'android_area = /dev/__properties__'
run propctl android -- true
like 'the device is not replaced' "$status $stderr" '125 *load the module with devices=sysprops'

configure 'android_area = "/dev/shm/the area"'
ln -s null /dev/link
run propctl android -- sh -c 'ls /dev/__properties__/property_info /dev/link /dev/socket/property_service
	setprop test.a inside && getprop test.a >/dev/null && head -c 4 /property_contexts; exit 7'
rm /dev/link
is 'a command gets the directory, the rest of /dev and the store' "$status $stderr$stdout" \
	'7 /dev/__properties__/property_info
/dev/link
/dev/socket/property_service
* u:'
is 'its set reaches the store' "$(getprop test.a)" inside
check 'outside, the device stays' test -c /dev/__properties__
run propctl android -- no-such-program
is 'a missing program gives 127' "$status" 127
run runas 2000 - propctl android -- true
like 'another user is told why not' "$status $stderr" '125 *CAP_SYS_ADMIN*'

configure 'android_area = /dev/shm/table' 'android_area_format = flat' 'read_control = off'
is 'the flat table is also handed down as a descriptor' \
	"$(propctl android -- sh -c 'stat -Lc %s "/proc/self/fd/${ANDROID_PROPERTY_WORKSPACE%,*}" \
		/dev/__properties__; echo "${ANDROID_PROPERTY_WORKSPACE#*,}"' | uniq)" \
	"$(stat -c %s /dev/shm/table)"

echo 'android_area = /dev/__properties__' >/etc/sysprops/propd.conf
guest reload devices=sysprops
runas 10000 u:r:untrusted_app:s0 setprop test.b beside
is 'with devices=sysprops our tools need no variable' "$(getprop test.b)" beside
check 'and bionic finds its files where it looks' \
	propctl android -- grep -q beside /dev/__properties__/u:object_r:test_prop:s0
guest unload-module
rm -r /dev/__properties__
finish
