#!/bin/sh
# SPDX-License-Identifier: MIT
# shellcheck shell=dash
# The module labels names as Android does, from the contexts that propd merges.
# shellcheck source=tests/tap.sh
. "$(dirname "$0")/../tap.sh"

mkdir -p /system/etc/selinux /vendor/etc/selinux
echo 'dialect = modern' >/etc/sysprops/propd.conf
echo 'net. u:object_r:system_prop:s0 prefix int' >/system/etc/selinux/plat_property_contexts
cat >/vendor/etc/selinux/vendor_property_contexts <<'END'
net.dns u:object_r:radio_prop:s0
net.dns u:object_r:shell_prop:s0 exact enum a b
net. u:object_r:debug_prop:s0
END
guest reload
is "the partitions' files are merged" "$(printf 'net.x\nnet.dns\nnet.dns1\nro.net.x\n' | explain-names | xargs)" \
	'net.x u:object_r:system_prop:s0 int net.dns u:object_r:shell_prop:s0 enum a b net.dns1 u:object_r:radio_prop:s0 int ro.net.x u:object_r:default_prop:s0 string'
like 'a duplicate names both files' "$(cat /run/propd.log)" \
	'*/vendor_property_contexts:3: error: duplicate*/plat_property_contexts:1*'

mkdir /data/security
echo '* u:object_r:test_prop:s0' >/data/security/property_contexts
rm /etc/sysprops/propd.conf
guest reload
is 'the classic dialect prefers /data/security' "$(getprop -Z gsm.x)" u:object_r:test_prop:s0

if [ -z "${SYSPROPS_CORPUS:-}" ]; then
	skip "AOSP's labels" 'SYSPROPS_CORPUS is unset'
	finish
fi
expected=$SYSPROPS_CORPUS/expected/aosp-202404.labels.tsv
cat >/etc/sysprops/propd.conf <<END
dialect = modern
contexts_files = $SYSPROPS_CORPUS/contexts/aosp-202404.property_contexts
END
guest reload
explain-names <"$expected" >/tmp/answers
is "AOSP's table has 3,912 names" "$(wc -l </tmp/answers)" 3912
check 'and the module gives each its label and type' diff "$expected" /tmp/answers
finish
