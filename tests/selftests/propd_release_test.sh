#!/bin/sh
# SPDX-License-Identifier: MIT
# shellcheck shell=dash disable=SC2016
# propd follows android_version, and points out likely slips in its files.
# shellcheck source=tests/tap.sh
. "$(dirname "$0")/../tap.sh"

LOG=/run/propd.log

# boot_with [SETTING]...
boot_with() {
	printf '%s\n' "$@" >/etc/sysprops/propd.conf
	: >$LOG
	guest reload
}

mkdir -p /system/etc/selinux /vendor/etc/selinux /etc/sysprops/rc.d
printf 'ro.build.version.sdk=27\nro.test.twice=system\ngsm.system=1\n' >/system/build.prop
echo ro.test.early=1 >/system/etc/prop.default
printf 'ro.test.twice=vendor\ndebug.vendor=1\ngsm.vendor=1\ngsm.system=2\n' >/vendor/build.prop
cp /property_contexts /system/etc/selinux/plat_property_contexts
echo 'acme. u:object_r:debug_prop:s0' >/vendor/etc/selinux/nonplat_property_contexts
printf '#!/bin/sh\r\n' >/tmp/script && chmod 755 /tmp/script
cat >/etc/sysprops/rc.d/test.rc <<'END'
on property:sys.usb.config=*
    setprop sys.usb.state $sys.usb.config
on property:test.typed.bool=yes
    start script
service script /tmp/script > /tmp/log
END

boot_with 'dialect = modern'
log=$(cat $LOG)
like 'files that are passed over are named' "$log" \
	"*build.prop:1: warning: these files are of Android 8, which also reads /system/etc/prop.default, /vendor/etc/selinux/nonplat_property_contexts; put 'android_version = 8' in*"
is 'a dialect does not judge a vendor' "$(getprop gsm.vendor)" 1
like 'a bare name is an error with a new vendor' "$log" "*test.rc:2: error: a bare*"
like "a trigger's value is held against its type" "$log" '*test.rc:3: warning: *never run*type bool*'
like 'a redirection is pointed out' "$log" '*test.rc:5: warning: no shell reads this line*'
like 'and a #! line that ends in CR' "$log" '*test.rc:5: warning: the #! line of /tmp/script ends in CR*'

boot_with 'android_version = 8.1'
is "8.1 reads its own files, and the first ro. value wins" \
	"$(getprop ro.test.early) $(getprop ro.test.twice) $(getprop gsm.vendor)" '1 system 1'
is "and its vendor's contexts" "$(getprop -Z acme.x)" u:object_r:debug_prop:s0
unlike 'with no warning' "$(cat $LOG)" '*these files are of*'
setprop net.x 1
is 'it has no net.change' "$(getprop net.change)" ''
setprop sys.usb.config mtp
check 'a bare name is expanded' propctl wait sys.usb.state mtp --timeout 30

boot_with 'android_version = 10'
if ! grep -q libselinux "/proc/$(cat /run/propd.pid)/maps"; then
	skip "10 takes a vendor's line only if vendor_init may set it" 'this build has no libselinux'
else
	is "10 takes a vendor's line only if vendor_init may set it" \
		"$(getprop debug.vendor) $(getprop gsm.vendor unset) $(getprop gsm.system)" '1 unset 1'
	like 'and says why' "$(cat $LOG)" \
		'*/vendor/build.prop:3: error: gsm.vendor is skipped: SELinux denies u:r:vendor_init:s0 *radio_prop*'
fi
propctl reset gsm.vendor
is 'a reset does not get round that' "$(getprop gsm.vendor unset)" unset

echo 27.0 >/vendor/etc/selinux/plat_sepolicy_vers.txt
boot_with 'android_version = 11'
is 'a vendor older than vendor_init is not judged' "$(getprop gsm.vendor) $(getprop ro.test.twice)" '1 vendor'
setprop sys.usb.config ptp
check 'and keeps its bare names' propctl wait sys.usb.state ptp --timeout 30

boot_with 'prop_files = /tmp/late'
mkdir /tmp/late
printf '%s\n' ro.test.one=1 ro.test.two=2 test.mine=default >/tmp/late/a.prop
run propctl reset ro.test.one
is 'a reset gives an unset ro. name its default' "$status $(getprop ro.test.one)" '0 1'
check 'or leaves it unset' propctl reset ro.test.none
run propctl reset ro.test.one
like 'but cannot touch one that is set' "$status $stderr" '1 *can be set only once*'
setprop test.mine set
run runas 0 u:r:system_server:s0 propctl reload --props
like 'only the administrator may have the prop files read again' \
	"$status $(getprop ro.test.two unset) $stderr" '1 unset *control permission*'
yes '=' | head -n 100 >/tmp/late/b.prop
run propctl reload --props
is 'which loads a directory that came late, and undoes no set' \
	"$(getprop ro.test.two) $(getprop test.mine)" '2 set'
is 'and reports each bad line, however many' \
	"$status $(echo "$stderr" | grep -c '^/tmp/late/b.prop:[0-9]*: error: the name is empty$')" '1 100'
finish
