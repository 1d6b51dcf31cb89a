#!/bin/sh
# SPDX-License-Identifier: MIT
# shellcheck shell=dash disable=SC2317
# Reloading the rules and the policy, and relabelling files.
# shellcheck source=tests/tap.sh
. "$(dirname "$0")/../tap.sh"

LOG=/run/propd.log

label_is() {
	[ "$(getprop -Z "$1")" = "u:object_r:$2:s0" ]
}
app_sets() {
	runas 10000 u:r:untrusted_app:s0 setprop "$@"
}
policy_loads() {
	od -An -tu4 -j12 -N4 /sys/fs/selinux/status | xargs
}

setprop test.a 1
loads=$(policy_loads)
echo 'test.a u:object_r:secret_prop:s0' >>/property_contexts
check 'propctl reload succeeds' propctl reload
check 'it has relabelled the property' label_is test.a secret_prop
is 'which keeps its value' "$(getprop test.a)" 1
unlike 'and has loaded the policy' "$(policy_loads)" "$loads"

echo 'test.b u:object_r:secret_prop:s0' >>/property_contexts
setprop selinux.reload_policy 1
check 'selinux.reload_policy reloads' eventually label_is test.b secret_prop

echo 'policy_file = off' >/etc/sysprops/propd.conf
guest reload
read -r pid </run/propd.pid
echo 'test.c u:object_r:secret_prop:s0' >>/property_contexts
kill -HUP "$pid"
check 'SIGHUP reloads' eventually label_is test.c secret_prop

cp /property_contexts /etc/sysprops/acl /tmp
echo 'test.d u:object_r:secret_prop:s0' >>/property_contexts
echo 'test.only. user=10000 wrong' >/etc/sysprops/acl
run propctl reload
like 'a bad ACL fails the reload' "$status $stderr" \
	"1 */etc/sysprops/acl:1: error: unexpected 'wrong'*the old rules stay in force"
check 'the old contexts stay' label_is test.d test_prop
check 'and the old ACL' app_sets test.x 1
like 'status tells of the failure' "$(propctl status)" '*last reload failed: /etc/sysprops/acl:1:*'

echo 'test.only. user=10000' >/etc/sysprops/acl
echo 'test.d u:object_r:test_prop:s0' >>/property_contexts
run propctl reload
like 'a duplicate rule fails it, naming both places' "$status $stderr" \
	"1 */property_contexts:*: error: duplicate prefix rule for 'test.d'; the first is at /property_contexts:*"

{ cat /tmp/property_contexts && echo 'test.e u:object_r:no_such:s0'; } >/property_contexts
propctl reload
run app_sets test.x 2
like 'a good ACL replaces the old one' "$status $stderr" '1 *ACL*'
like 'a label that the policy lacks is logged' "$(cat $LOG)" '*policy lacks u:object_r:no_such:s0 (1 of*'

printf 'acl = off\nread_control = off\npolicy_file = /tmp/policy\n' >/etc/sysprops/propd.conf
echo 'not a policy' >/tmp/policy
guest reload
check 'with acl = off, SELinux alone admits' app_sets test.x 3
run app_sets gsm.x 1
like 'and refuses' "$status $stderr" '1 *radio_prop*'
setprop test.secret.x 1
is 'with read_control = off all may read' "$(runas 10000 u:r:untrusted_app:s0 getprop test.secret.x)" 1
echo 'test.f u:object_r:secret_prop:s0' >>/property_contexts
run propctl reload
like 'a bad policy fails the reload' "$status $stderr" '1 */tmp/policy: error: cannot load the policy*'
check 'and leaves the old contexts' label_is test.f test_prop

mkdir -p /data/tree/mounted
mount -t tmpfs none /data/tree/mounted
touch /data/tree/file /data/tree/mounted/file /data/outside
ln -s /data/outside /data/tree/link
echo '/data/.* u:object_r:system_file:s0' >/file_contexts
relabelled() {
	[ "$(grep -c 'restorecon_recursive is done' "$LOG")" = "$1" ]
}
setprop selinux.restorecon_recursive /data/tree
eventually relabelled 1
is 'selinux.restorecon_recursive relabels the tree' "$(label /data/tree/file)" u:object_r:system_file:s0
is 'but follows no link' "$(label /data/outside)" u:object_r:data_file:s0
is 'and crosses no mount' "$(label /data/tree/mounted/file)" u:object_r:tmpfs:s0

label /data/tree/file u:object_r:data_file:s0
setprop selinux.restorecon_recursive /data/tree
eventually relabelled 2
is 'a tree whose rules are unchanged is skipped' "$(label /data/tree/file)" u:object_r:data_file:s0
echo '/data/.* u:object_r:service_exec:s0' >/file_contexts
setprop selinux.restorecon_recursive /data/tree
eventually relabelled 3
is 'until they change' "$(label /data/tree/file)" u:object_r:service_exec:s0

setprop selinux.restorecon_recursive /data/private-word
check 'a missing tree is logged with the cause' \
	eventually grep -q 'restorecon_recursive failed: No such file or directory' $LOG
unlike 'but not its path, which is a value' "$(cat $LOG)" '*private-word*'
mount -o remount,ro /data/tree/mounted
setprop selinux.restorecon_recursive /data/tree/mounted
check 'a file that fails inside a tree gives its own cause' \
	eventually grep -q 'restorecon_recursive failed: Read-only file system' $LOG
echo '/proc/.* u:object_r:system_file:s0' >/file_contexts
setprop selinux.restorecon_recursive /proc/sys/kernel/random
check 'a file system that holds no labels is no failure' eventually relabelled 4

# A FIFO in place of file_contexts holds the relabelling for as long as we like.
rm /file_contexts
mkfifo /file_contexts
setprop selinux.restorecon_recursive /data
relabelling() {
	propctl status | grep -q 'trees to relabel: 1'
}
check 'propd answers while it relabels' eventually relabelling
guest stop-propd KILL
rm $LOG
mkdir -p /etc/sysprops/rc.d
cat >/etc/sysprops/rc.d/hold.rc <<'END'
on property:test.hold=1
    mkdir /data/made
on property:test.hold=2
    restorecon_recursive /data/tree
    setprop test.relabelled 2
on property:test.hold=3
    restorecon /tmp/first
    restorecon /tmp/absent/file /tmp/second /tmp/third
    setprop test.relabelled 3
service sleeper /bin/sleep 1000
    disabled
    onrestart setprop test.restarting 1
    onrestart restorecon /tmp/other
    onrestart setprop test.restarting 0
END
# Only with this file does libselinux look for mounts that hold no labels.
mkdir -p /etc/selinux /data/late
touch /etc/selinux/config
mount -t proc none /data/late
guest start-propd
check 'and its child does not keep the next propd out' eventually grep -qs 'note: ready' $LOG

touch /tmp/other
propctl start sleeper
setprop test.hold 1
exec 7>/file_contexts
propctl restart sleeper 7>&- &
propctl wait --timeout 60 test.restarting 1
setprop selinux.restorecon_recursive /data/tree
check 'a tree is counted while an rc command is in libselinux' eventually relabelling
is 'but no child is made, which would inherit its locks' \
	"$(grep -ls "^PPid:.$(cat /run/propd.pid)\$" /proc/[0-9]*/status |
		xargs grep -l '^Name:.propd$')" ''
rm /file_contexts
echo '/data/.* u:object_r:system_file:s0' >/file_contexts
exec 7>&-
eventually relabelled 1
is 'until that is over' "$(label /data/tree/file)" u:object_r:system_file:s0
check 'an rc command has waited likewise' propctl wait --timeout 60 test.restarting 0
wait $!

umount /data/late
touch /data/late/file
setprop selinux.restorecon_recursive /data/late
eventually relabelled 2
is 'a path is not skipped for what was once mounted there' \
	"$(label /data/late/file)" u:object_r:system_file:s0

labelled() {
	[ "$(label "$1")" = u:object_r:service_exec:s0 ]
}
child_is_held() {
	grep -qs "(propd) D $(cat /run/propd.pid) " /proc/[0-9]*/stat
}
echo '/.* u:object_r:service_exec:s0' >/file_contexts
touch /tmp/first /tmp/second /tmp/third
fsfreeze --freeze /data
setprop test.hold 2
check 'an rc command relabels in a child' eventually child_is_held
propctl restart sleeper
check 'which holds up no other relabelling' eventually labelled /tmp/other
guest restart-propd
like 'the next propd waits for it' "$(getprop test.relabelled)$(propctl status)" \
	'*waiting at *(pid *) for restorecon_recursive /data/tree*'
fsfreeze --unfreeze /data
check 'and goes on when it is done' propctl wait --timeout 60 test.relabelled 2
check 'it has kept its rules' labelled /data/tree/file

setprop test.hold 3
check 'propd outlives one relabelling after another' propctl wait --timeout 60 test.relabelled 3
check 'the last path of a command is labelled' labelled /tmp/third
check 'and the one that failed is logged with its cause' \
	grep -q 'restorecon /tmp/absent/file .*: No such file or directory$' $LOG
finish
