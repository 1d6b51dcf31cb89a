#!/bin/bash
# SPDX-License-Identifier: MIT
# The converter of Android policies. The kernel's own decisions are in the scenario android_policy.
# shellcheck source=tests/tap.sh
. "$(dirname "$0")/../tap.sh"
top=$(realpath "$(dirname "$0")/../..")
convert=$top/selinux/android/convert
sources=("$top"/tests/fixtures/android-policy/*)
cd "$scratch" || exit

compile() {
	secilc -o /dev/null -f /dev/null "$@" 2>&1
}

# decision SOURCE TARGET CLASS PERMISSION: a rule allows it if a neverallow for it fails.
decision() {
	echo "(neverallow $1 $2 ($3 ($4)))" >probe.cil
	case $(compile policy.cil probe.cil) in
	'') echo denied ;;
	'neverallow check failed at probe.cil'*) echo allowed ;;
	*) echo broken ;;
	esac
}

may_write() {
	is "$1" "$(decision "$2" "$3" sock_file write)" "$4"
}

# with CIL [OPTION]...: converts the policy and one more file.
with() {
	printf '%s\n' "$1" >more.cil
	"$convert" -o policy.cil "${@:2}" "${sources[@]}" more.cil
}

refuses() {
	rm -f policy.cil
	run with "$2"
	like "$1" "$status $(echo policy.*) $stderr" "1 policy.\* convert: ./more.cil:$3"
}

check 'macros and .te files are converted' with ''
check 'the result compiles, and its neverallow rules hold' compile policy.cil
may_write 'set_prop lets a domain set' radio radio_prop allowed
may_write 'get_prop does not' shell radio_prop denied
is 'get_prop lets it read' "$(decision shell radio_prop file read)" allowed
may_write 'a rule under a boolean is converted' app switched_prop allowed
may_write 'a property rule on a mixed attribute grants the property' radio modem_prop allowed
may_write 'but not the socket' radio modem_socket denied
may_write 'a socket rule on it grants the socket' broker modem_socket allowed
may_write 'but not the property' broker modem_prop denied
may_write 'init has the control permission' init sysprops_control allowed
may_write 'another domain lacks it' radio sysprops_control denied
is 'every domain may map the device' "$(decision app properties_device chr_file map)" allowed
may_write 'a macro is off until -D defines it' shell default_prop denied

with '' --admin radio --admin broker -D target_build_variant=user -D target_build_variant=userdebug
may_write '--admin gives the control permission' broker sysprops_control allowed
may_write 'and takes it from init' init sysprops_control denied
may_write 'the last -D counts' shell default_prop allowed

with '(typeattribute everything) (typeattributeset everything (all))
(allow radio ; a rule over lines, with a ) in a comment
	everything (sock_file (all)))
(allow app self (property_service (all)))'
may_write 'a rule for every socket grants sockets' radio modem_socket allowed
may_write 'but no property' radio debug_prop denied
may_write 'nor the control permission' radio sysprops_control denied
may_write 'a property rule on self grants no socket' app app denied

with '(allow app radio_prop (property_service (set)))'
like 'a neverallow for a property still binds' "$(compile policy.cil)" '*failed at*3-rules.te:50*'
with '(allow shell modem_socket (sock_file (write)))'
like 'and one for a socket' "$(compile policy.cil)" '*failed at*3-rules.te:52*'
with '(allow app device (chr_file (ioctl)))'
like 'and one for other devices' "$(compile policy.cil)" '*failed at*3-rules.te:53*'

with $'\xef\xbb\xbf(allow shell\r\nradio_prop (property_service (set)))\r'
may_write 'a byte-order mark and CRLF do no harm' shell radio_prop allowed
echo '(allow app radio_prop (property_service (set)))' >late.cil
like 'a rule that missed the conversion does not compile' "$(compile policy.cil late.cil)" \
	'*Failed to resolve*'
run "$convert" policy.cil
like 'a converted policy is refused' "$status|$stdout|$stderr" '1||*no class property_service*'

refuses 'a rule that cannot be narrowed is refused' \
	$'\n(macro m ((type t))\n(allow t t (sock_file (write))))' "2: cannot convert*within 'macro'*"
refuses 'and a named set of permissions' '(classpermissionset p (property_service (set)))' \
	"1: cannot convert*within 'classpermissionset'*"
refuses 'and an unknown permission' '(allow app app (property_service (get)))' \
	'1: cannot convert (property_service (get))*'
refuses 'an open statement is refused' $'(type a)\n(type b' '2: this statement is never closed'
refuses 'and a stray parenthesis' '(type a))' '1: a parenthesis closes nothing'

echo '(class property_service (set))' >bare.cil
run "$convert" bare.cil
like 'a policy needs property_type' "$status $stderr" '1 *no attribute property_type*'
echo '(typeattribute property_type)' >>bare.cil
run "$convert" bare.cil
like 'and labels on tmpfs' "$status $stderr" '1 *no fs_use_trans for tmpfs*'
echo 'allow nobody;' >bad.te
run "$convert" "${sources[@]:0:3}" bad.te "${sources[3]}"
like "checkpolicy's error names the source" "$status|$stdout|$stderr" '1||*bad.te:*ERROR*'
# An old phone's binary policy: no "map", no names in constraints, and one file for all to read.
{
	cat "${sources[@]:0:3}"
	echo 'type properties_device; type stray_prop; allow domain properties_device:file read;'
	echo 'allow shell stray_prop:property_service set;'
	cat "${sources[3]}"
} | m4 -Dmls_num_cats=4 | sed 's/\bmap\b//' >old.conf
mkdir -p old/boot/ramdisk
checkpolicy -M -c 26 -o old/boot/ramdisk/sepolicy old.conf >/dev/null 2>&1
echo 'stray. u:object_r:stray_prop:s0' >old/boot/ramdisk/property_contexts
run "$convert" -o policy.cil old/boot/ramdisk/sepolicy
like 'a binary policy is converted, and what it lacks is said' "$status $stderr" \
	'0 convert: warning: *2 constraints exempt*'
check 'it compiles with no permission map' compile policy.cil
may_write 'and keeps its sets' radio radio_prop allowed
is 'where all could read the one file, all may read' "$(decision app radio_prop file read)" allowed
"$convert" --root old --cil -o policy.cil 2>/dev/null
may_write "in a tree, the contexts' labels count as properties" shell stray_prop allowed
may_write "the board's programs may act as propd" kernel sysprops_control allowed
is 'and use any file' "$(sed -i '/^(neverallow/d' policy.cil && decision kernel rootfs file execute)" allowed
may_write "the phone's domains gain nothing" app radio_prop denied
"$convert" --root old --confine --cil -o policy.cil 2>/dev/null
is '--confine leaves the board out' "$(decision kernel rootfs file execute)" denied
head -c 600 old/boot/ramdisk/sepolicy >damaged
run "$convert" damaged
like 'a damaged one says so' "$status $stderr" '1 convert: cannot decompile ./damaged*'

# A split policy, whose vendor breaks a neverallow rule of the platform's, as real ones do.
system='new tree/system/system/etc/selinux' vendor='new tree/vendor/etc/selinux'
mkdir -p "$system/mapping" "$vendor"
m4 -Dmls_num_cats=4 "${sources[@]}" >new.conf
checkpolicy -M -C -o "$system/plat_sepolicy.cil" new.conf >/dev/null 2>&1
printf '31.0\r\n' >"$vendor/plat_sepolicy_vers.txt"
echo '(typeattribute app_31_0)' >"$vendor/plat_pub_versioned.cil"
echo '(allow app_31_0 radio_prop (property_service (set)))' >"$vendor/vendor_sepolicy.cil"
echo nonsense >"$system/mapping/30.0.cil"
run "$convert" --root 'new tree' -o sepolicy
like 'a missing part is named' "$status $stderr" '1 *lacks /system/etc/selinux/mapping/31.0.cil'
echo '(typeattribute app_31_0) (typeattributeset app_31_0 (app))' >"$system/mapping/31.0.cil"
run "$convert" --root 'new tree' -o sepolicy
is 'a split policy is found and compiled' "$status $stderr" '0 '
checkpolicy -M -b -C -o policy.cil sepolicy >/dev/null 2>&1
may_write "with the vendor's rules, through its version's mapping" app radio_prop allowed
check "and with no check that the phone's kernel lacked" grep -q '(handleunknown allow)' policy.cil
mkdir none && ln -s "$PWD/sepolicy" none/sepolicy
run "$convert" --root none -o never
like 'a link out of the tree is no policy' "$status $stderr" '1 *has no *boot image*'

run "$convert" missing.cil
is 'a missing file is named' "$status $stderr" '1 convert: cannot read missing.cil'
run "$convert" --admin 'a) (b' bare.cil
like '--admin takes only a name' "$status $stderr" '2 *is not the name of a domain*'
finish
