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
run "$convert" missing.cil
is 'a missing file is named' "$status $stderr" '1 convert: cannot read missing.cil'
run "$convert" --admin 'a) (b' bare.cil
like '--admin takes only a name' "$status $stderr" '2 *is not the name of a domain*'
finish
