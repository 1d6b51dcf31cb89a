#!/bin/sh
# SPDX-License-Identifier: MIT
# A mistake in the contexts, the ACL or propd.conf never grants more than the intact file.
# shellcheck shell=dash disable=SC2317
# shellcheck source=tests/tap.sh
. "$(dirname "$0")/../tap.sh"

CONF=/etc/sysprops/propd.conf
cp /property_contexts /etc/sysprops/acl "$scratch"
echo test.secret.default=hidden >/system/build.prop

app() {
	runas 10000 u:r:untrusted_app:s0 "$@" 2>/dev/null
}
# Prints what the app can do.
rights() {
	local can

	setprop test.secret.key hidden 2>/dev/null
	app getprop | grep -q hidden && can=read-secret
	app setprop test.secret.key stolen && can="$can set-secret"
	app setprop test.open 1 && can="$can set-open"
	echo "${can# }"
}
edit_secret() {
	sed "/^test\\.secret\\./$1" "$scratch/property_contexts" >/property_contexts
}

edit_secret 's/$/ # note/'
check 'a reload accepts a trailing comment' propctl reload
guest restart-propd
is 'and so does a start' "$(rights) $(getprop -Z test.secret.key)" 'set-open u:object_r:secret_prop:s0'

: >/property_contexts
guest restart-propd
is 'a restart with an emptied file keeps the rules in force' "$? $(rights)" '0 set-open'

edit_secret 's/$/ note/'
guest restart-propd
is 'a restart with a broken line keeps the rules in force' "$(rights) $(getprop test.secret.key)" \
	'set-open hidden'
like 'status says so' "$(propctl status)" '*rules: the files have errors*the old rules stay in force*'

guest reload
is 'a boot closes what the line was for, and loads the rest' "$(rights)" set-open
guest restart-propd
like 'status names it, after a restart too' "$(propctl status)" \
	'*closed until /property_contexts:* is mended: test.secret.*'
cp "$scratch/property_contexts" /
propctl reload
is 'mending it brings the default that was kept out' "$(getprop test.secret.default) $(rights)" \
	'hidden set-open'
unlike 'and clears the status' "$(propctl status)" '*mended*'

setprop persist.test.kept saved
echo 'persist.test.kept u:object_r:test_prop:s0 exat' >>/property_contexts
guest reload
is 'a saved value is closed too' "$(getprop persist.test.kept closed)" closed
cp "$scratch/property_contexts" /
propctl reload
check 'and comes back when the line is mended' propctl wait persist.test.kept saved --timeout 30

edit_secret d
grep ^test.secret "$scratch/property_contexts" >/tmp/secret_contexts
echo 'contexts_files = /property_contexts /tmp/secret_contexts' >$CONF
guest reload
mv /tmp/secret_contexts "$scratch"
guest restart-propd
guest restart-propd
is 'restarts with a contexts file gone keep the rules in force' "$(rights)" set-open
check 'the log names the file' grep -q "/tmp/secret_contexts: error: .*propctl reload" /run/propd.log
like 'and status tells' "$(propctl status)" '*the old rules stay in force*'
propctl reload
is 'a reload accepts the removal' "$(rights)" 'read-secret set-secret set-open'
guest restart-propd
unlike 'for later restarts too' "$(propctl status)" '*the old rules stay in force*'

mv "$scratch/secret_contexts" /tmp
chmod 666 /tmp/secret_contexts
guest reload
is 'a file that is refused closes its names' "$(rights)" set-open
rm /tmp/secret_contexts
mkfifo /tmp/secret_contexts
guest reload
is 'one that cannot be read closes every prefix' "$(rights)" ''
like 'and status names it' "$(propctl status)" '*closed until /tmp/secret_contexts*'

echo 'context_files = /property_contexts /tmp/secret_contexts' >$CONF
guest reload
is 'so does a mistake in contexts_files' "$(rights)" ''
run propctl reload
like 'which a reload cannot mend' "$status $stderr" "1 *$CONF:1: *restart propd*"

cp "$scratch/property_contexts" /
: >$CONF
guest restart-propd
is 'but a restart can' "$(rights) $(getprop test.secret.default)" 'set-open hidden'
printf 'read_control = off\nrun_dri = /run\n' >$CONF
guest restart-propd
is 'a restart with a broken propd.conf keeps the rules in force' "$(rights)" set-open
printf 'read_control = off\nread_control = onn\n' >$CONF
guest reload
is 'at boot a broken switch is strict' "$(rights)" set-open

mkdir /tmp/acl.d
echo 'acl_files = /etc/sysprops/acl /tmp/acl.d' >$CONF
guest reload
echo 'test.wifi. read user=1000' >/tmp/acl.d/wifi=1.acl
propctl reload
setprop test.wifi.key 1
rm /tmp/acl.d/wifi=1.acl
guest restart-propd
is 'a restart keeps the read rows of an ACL file that has gone from its directory' \
	"$(app getprop test.wifi.key) $(getprop test.wifi.key)" ' 1'

: >$CONF
echo 'test.wifi. raed user=1000' >>/etc/sysprops/acl
guest reload
setprop test.wifi.key 1
is 'a misspelt read row still guards its names' "$(app getprop test.wifi.key) $(rights)" ' set-open'
chmod 666 /etc/sysprops/acl
guest restart-propd
is 'a restart with a refused ACL keeps the rules in force' "$(rights)" set-open
guest reload
is 'a boot admits only root' "$(rights)" ''
setprop test.open 2
is 'to reading too' "$(app getprop test.open)$(getprop test.open)" 2
like 'and status says so' "$(propctl status)" '*only root is admitted*'
finish
