#!/bin/sh
# SPDX-License-Identifier: MIT
# shellcheck shell=dash disable=SC2016
# propctl check on a whole tree, on files that are not propd's, and on likely slips in rc files.
# shellcheck source=tests/tap.sh
. "$(dirname "$0")/../tap.sh"

apps=$PWD/tests/fixtures/apps
umask 022
cd "$scratch" || exit

# put PATH LINE...
put() {
	local path="$1"

	shift
	mkdir -p "$(dirname "$path")" && printf '%s\n' "$@" >"$path"
}

# slip NAME PATTERN LINE...: the lines, as an rc file, give one warning.
slip() {
	local name="$1" pattern="$2"

	shift 2
	put x.rc "$@"
	run propctl check x.rc types.contexts
	like "$name" "$status $(echo "$stderr" | wc -l) $stderr" "0 1 x.rc:$pattern"
}

put types.contexts 'flag u:object_r:flag:s0 exact bool'
slip 'a doubled =' "1: warning: *one '=', not two" 'on property:a==1' 'rm /x'
slip 'single quotes' '1: warning: *single quotes*' "on property:a='1'" 'rm /x'
slip '&& with no spaces' '1: warning: *spaces round &&' 'on property:a=1&&property:b=2' 'rm /x'
slip 'a pattern' '1: warning: *stands alone' 'on property:a=mtp*' 'rm /x'
slip 'a reference in a trigger' '1: warning: *not expanded*' 'on property:a=${b}' 'rm /x'
slip 'a no-break space' '1: warning: *no-break space*' "on property:a=1$(printf '\302\240')" 'rm /x'
slip 'an event that nothing triggers' "1: warning: nothing triggers 'post-fs-data'; add*" \
	'on post-fs-data' 'rm /x' 'on post-fs-data' 'rm /y'
slip 'a redirection' '1: warning: no shell*> is passed on*sh -c*' 'service a /bin/a > /tmp/log'
slip 'a pipe after exec' '2: warning: no shell*' 'on boot' 'exec -- /bin/a | /bin/b'
slip "a value that the name's type forbids" '1: warning: *never run: flag *type bool' \
	'on property:flag=yes' 'rm /x'
slip 'also in a set' '2: warning: *refused*type bool' 'on boot' 'setprop flag yes'
slip 'a state that no service has' '1: warning: *never run*running*' 'on property:init.svc.a=started' 'rm /x'
slip 'a service that is not defined' "2: warning: no service is named 'b'*" 'on boot' 'start b'
printf '#!/bin/sh\r\n' >script && chmod 755 script
slip 'a #! line that ends in CR' '1: warning: the #! line of */script ends in CR*' "service a $PWD/script"
slip 'a bare name, in the classic dialect' '2: warning: a bare*write ${sys.usb.config}*' \
	'on boot' 'setprop sys.usb.state $sys.usb.config'
run propctl check --event boot x.rc
like 'which is expanded' "$stdout" '*setprop sys.usb.state ${sys.usb.config}'
run propctl check --android-version 11 x.rc
like 'but not from Android 11' "$status $stderr" "1 x.rc:2: error: a bare '\$'*"

put x.rc 'on late-init' 'trigger post-fs-data' 'trigger mode-${a}' 'on post-fs-data' 'start a' \
	'on mode-x && property:flag=1' 'write /x $$y' 'service a /bin/sh -c "> /tmp/log; a | b"'
run propctl check x.rc types.contexts
is 'what is meant gets no warning' "$status $stderr" '0 '

put x.rc 'service a sleep 5'
run propctl check x.rc
like 'a program needs an absolute path' "$status $stderr" "1 x.rc:1: error: 'sleep' cannot be run*"
awk 'BEGIN { for (i = 0; i < 9000; i++) print "n" i ". u:object_r:t" i ":s0" }' >many.contexts
run propctl check many.contexts
like "the module's limits are checked" "$status $stderr" '1 error: there are 9000 labels; the limit is *'

put ueventd.rc '/dev/null 0666 root root' 'subsystem sound' '    devname uevent_devpath'
put file_contexts '/dev(/.*)? u:object_r:device:s0'
cp "$apps/seapp_contexts" "$apps/mac_permissions.xml" .
run propctl check ueventd.rc file_contexts seapp_contexts mac_permissions.xml
like 'other files are taken for what they are' "$status $(echo "$stderr" | wc -l) $stderr" \
	'0 2 ueventd.rc: note: *not for propd*file_contexts: note: not checked*'
put rules 'user=_app domain=a colour=red'
put signers '<policy><signer></policy>'
run propctl check rules signers
like 'also by content, and their errors show' "$status $stderr" \
	"1 rules:1: error: unknown key 'colour'?signers:1: error: *"

{ echo 'on boot' && yes 'ifup lo' | head -n 200; } >x.rc
run propctl check x.rc
like 'repeated warnings are summed up' "$(echo "$stderr" | wc -l) $stderr" \
	'4 x.rc:2: *note: 197 more like "the command *ifup*--all-warnings*'
is '--all-warnings lists them' "$(propctl check --all-warnings x.rc 2>&1 | grep -c warning:)" 200
{ echo 'on boot' && yes nonsense | head -n 20; } >x.rc
is 'errors are never summed up' "$(propctl check x.rc 2>&1 | grep -c error:)" 20

put board/etc/sysprops/propd.conf 'prop_files = /usr/lib/sysprops /etc/sysprops'
put board/usr/lib/sysprops/a.prop hidden=1
put board/etc/sysprops/a.prop own=1
put board/etc/sysprops/rc.d/a.rc 'service a /bin/a' 'user daemon' 'import /etc/${ro.hardware}.rc'
put board/etc/pi.rc 'on boot' 'start a'
put board/etc/passwd 'daemon:x:1:1::/:'
put board/usr/bin/a '#!/bin/a' && chmod 755 board/usr/bin/a && ln -s /usr/bin board/bin
run propctl check --root board --cmdline androidboot.hardware=pi --print --event boot
is "a sound board's tree passes in silence" "$status $stderr" '0 '
like 'and its own files are read' "$stdout" '?own?: ?1?*start a'

put board/etc/sysprops/rc.d/b.rc 'service b /bin/sh' 'user nobody' 'service c /etc/passwd' 'colour red' \
	"socket $(printf '%0100d' 0) stream 600" 'service d relative'
put board/etc/sysprops/acl 'a. usr=1'
put board/etc/sysprops/b.prop b=1 && chmod 666 board/etc/sysprops/b.prop
echo 'load_policy = on' >>board/etc/sysprops/propd.conf
run propctl check --root board
is 'a faulty one fails' "$status" 1
for fault in 'acl:1: error' 'b.prop: error: refused' 'no property_contexts gives a label' \
	'neither policy_file nor' 'b.rc:1: warning: the program /bin/sh is not in the tree' \
	"b.rc:1: warning: the user 'nobody' is not" 'b.rc:3: warning: /etc/passwd is not an executable' \
	'b.rc:3: error: c cannot start: the path of a socket' '2 of 4 services will not be started: c, d'; do
	like "and reports: $fault" "$stderr" "*$fault*"
done

put phone/system/build.prop ro.build.version.sdk=27
put phone/system/vendor/build.prop ro.vendor=1 && ln -s /system/vendor phone/vendor
put phone/system/etc/init/a.rc 'on boot' 'first'
put phone/system/vendor/etc/init/a.rc 'on boot' 'second'
put phone/system/vendor/etc/selinux/nonplat_seapp_contexts 'user=_app'
cp ueventd.rc phone
run propctl check --root phone
like "a phone's tree is told its release" "$stderr" \
	"*build.prop:1: warning: *Android 8, which also reads /vendor/build.prop; put 'android_version = 8'*"
like "each partition's rc files and rules for apps are read" "$stderr" \
	"*'first': unknown*'second': unknown*nonplat_seapp_contexts:1: error*"
is 'ueventd.rc is mentioned once' "$(echo "$stderr" | grep -c ueventd)" 1
put phone.conf 'android_version = 8.1'
run propctl check --root phone --config phone.conf --print
like 'with a configuration, only what propd would load is read' "$stdout" '*?ro.vendor?: ?1?*'
unlike 'and that is no rc file of the phone' "$stderr" '*unknown command*'
echo 'android_rc = on' >>phone.conf
like 'until android_rc is on' "$(propctl check --root phone --config phone.conf 2>&1)" "*'second'*"

mkdir empty
like 'an empty tree is suspect' "$(propctl check --root empty 2>&1)" 'empty: warning: *nothing to load*'
run propctl check --root absent
is 'a missing one is an error' "$status $stderr" '1 absent: error: No such file or directory'
put x.conf 'rc_files = "/etc/a /etc/b"' "$(printf 'dialect =\302\240modern')" "$(printf 'acl_files = /a\302\240')"
run propctl check x.conf
like 'one pair of quotes round two paths, and a no-break space, are named' "$stderr" \
	'*:1: warning: *quote each path*:2: error: *no-break space*:3: warning: *does not show'

put deep/mac_permissions.xml "<policy><allow-all>$(printf '<a>%.0s' $(seq 100))"
run propctl check deep/mac_permissions.xml
case $stderr in
*WITH_EXPAT*) skip 'endless nesting in XML is an error' 'this build has no expat' ;;
*) like 'endless nesting in XML is an error' "$status $stderr" '1 *:1: error: elements are nested too deep*' ;;
esac
finish
