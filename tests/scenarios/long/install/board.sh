# SPDX-License-Identifier: MIT
# shellcheck shell=dash disable=SC2154
# Runs in the guest, on the files installed under $prefix. board.expected has its output.

exec 2>&1
init=$prefix/etc/init.d/S10propd
depmod

echo ro.product.name=devboard >"$prefix/etc/sysprops/board.prop"
"$init" start
echo "start: $?, $(getprop ro.sysprops.ready), $(getprop ro.product.name)"
"$init" start
echo "second start: $?, $(pidof propd | wc -w) daemon"
[ "$(readlink "/proc/$(pidof propd)/exe")" = "$prefix/sbin/propd" ] && echo 'it is the installed one'

brightness
brightness 80
brightness
runas 1000 - brightness 10
"$init" restart && "$init" reload && "$init" status

"$init" stop
"$init" status
echo "status: $?"
rmmod sysprops
"$init" start
brightness

"$init" stop
rm "$prefix/etc/sysprops/propd.conf"
"$init" start 2>/dev/null
echo "start with no configuration: $?"
