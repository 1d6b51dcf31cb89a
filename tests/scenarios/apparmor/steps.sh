# SPDX-License-Identifier: MIT
# shellcheck shell=dash disable=SC2016,SC2317
# The guest's side of apparmor_test.sh.
# shellcheck source=tests/tap.sh
. /tests/tap.sh

REFUSED='1 *AppArmor denies this program write access to the device'

# profile NAME RULE
profile() {
	echo "profile $1 flags=(attach_disconnected) {
		capability, signal, /{bin,lib,lib64,usr}/** rmix, /{etc,proc,run,tmp}/** rw, $2
	}" | apparmor_parser --quiet --replace --skip-cache
}

# under PROFILE COMMAND...
under() {
	sh -c 'echo "exec $0" >/proc/self/attr/exec && exec "$@"' "$@"
}

load_profiles() {
	mount -t securityfs securityfs /sys/kernel/security && profile outsider '' &&
		profile reader '/dev/__properties__ r,' && profile writer '/dev/__properties__ rw,'
}

check 'the profiles load' load_profiles || finish
setprop test.a 1
for tool in 'getprop test.a' 'setprop test.a 2' 'watchprops' 'propctl status'; do
	# shellcheck disable=SC2086
	run under outsider $tool
	like "with no rule, $tool says that permission is denied" "$status $stderr" \
		'[1-9]*cannot open /dev/__properties__: Permission denied*AppArmor*'
done
is 'r lets a program get' "$(under reader getprop test.a)" 1
check 'and by default also set' under reader setprop test.a 2

guest reload need_write=1
check 'with need_write, an unconfined program sets' setprop test.a 1
check 'and so does one with rw' under writer setprop persist.test.b 2
is 'r still lets a program get' "$(under reader getprop persist.test.b)" 2
check 'and wait' under reader propctl wait test.a 1
check 'and explain' under reader propctl explain test.a

echo test.a=3 >/tmp/three.prop
for command in 'setprop test.a 3' 'setprop --delete test.a' 'propctl load --atomic /tmp/three.prop' \
	'propctl reset persist.test.b' 'propctl reload' 'setprop ctl.start any'; do
	# shellcheck disable=SC2086
	run under reader $command
	like "but not $command" "$status $stderr" "$REFUSED*"
done
run under reader propctl load /tmp/three.prop
like 'nor a batch, which has no reply' "$status $stderr" '1 *AppArmor*'
run under reader env SYSPROPS_DEVICE=/dev/absent ANDROID_PROPERTY_WORKSPACE=3,0 \
	setprop test.a 3 3</dev/__properties__
like 'nor set through a descriptor that an unconfined program opened' "$status $stderr" "$REFUSED"
is 'nothing has changed' "$(getprop test.a) $(getprop persist.test.b)" '1 2'
like 'AppArmor has logged it' "$(dmesg)" \
	'*apparmor="DENIED"*profile="reader" name="/dev/__properties__"*denied_mask="w"*'

run under writer sh -c ': >/dev/__properties__'
like 'rw does not open the device for writing' "$status $stderr" '1 *Permission denied'
run runas 2000 - setprop gsm.x 1
like 'the ACL still has its say' "$status $stderr" '1 *the ACL has no row*'
check 'the mode of the device has none' runas 2000 - setprop debug.x 1
finish
