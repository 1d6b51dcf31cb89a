#!/bin/bash
# SPDX-License-Identifier: MIT
# Converted policies in the kernel: a small one of our own, then a sample of AOSP's domains.
# shellcheck source=tests/tap.sh
. "$(dirname "$0")/../tap.sh"
# shellcheck source=tests/scenarios/lib/android_policy.sh
. "$(dirname "$0")/lib/android_policy.sh"

# granted NAME DOMAIN:LEVEL VERB WANTED [FILE]
granted() {
	is "$1" "$(sed -n "s/^u:r:$2 $3 //p" "$out/${5:-decisions}" | xargs)" "$4"
}

# logged VERDICT PERMISSION DOMAIN TYPE CLASS: prints the property of each such AVC line.
logged() {
	sed -n "s/.*avc:  $1  { $2 }.* name=\"\([^\"]*\)\".*=u:r:$3:.*=u:object_r:$4:.*=$5\\b.*/\1/p" \
		"$out/log" | xargs
}

check 'the small policy converts and compiles' build_root tests/fixtures/android-policy/*
printf '%s\n' default radio debug same_level quiet switched modem >"$root/names"
sed 's/.*/& u:object_r:&_prop:s0/' "$root/names" >"$root/property_contexts"
check 'it is loaded, enforcing' boot '
	runas 0 u:r:app:s0 setprop quiet 1 2>>said || :
	runas 0 u:r:app:s0 setprop modem 1 2>>said || :
	runas 0 u:r:radio:s0 setprop radio 1
	runas 0 u:r:app:s0 getprop >>said
	runas 0 u:r:app:s0 propctl explain radio >>said
	runas 0 u:r:app:s0 setprop default 1 2>>said || :
	until dmesg | grep -q "denied.*default_prop"; do usleep 50000; done
	dmesg >log
	try_access u:r:init:s0 u:r:radio:s0 u:r:shell:s0 u:r:broker:s0 u:r:app:s0 \
		u:r:app:s0:c512,c768 </names >decisions
	guest setbool app_may_switch 1
	try_access u:r:app:s0 </names >switched' --kernel 6.12 || finish

granted 'a rule on property_type covers them all' init:s0 set "$(xargs <"$root/names")"
granted 'set_prop and a bare allow let a domain set' radio:s0 set 'radio modem'
granted 'only set_prop lets it read as well' radio:s0 read 'default radio'
granted 'get_prop lets it read' shell:s0 read 'default radio debug'
granted 'and not set' shell:s0 set debug
granted 'a rule about sockets lets it set nothing' broker:s0 set ''
granted 'an app sets what it was granted' app:s0 set 'debug same_level'
granted "with categories, it is bound by property_service's constraints and not by sock_file's" \
	app:s0:c512,c768 set debug
granted 'and reads the same' app:s0:c512,c768 read 'default debug same_level'
granted 'a boolean grants a set' app:s0 set 'debug same_level switched' switched
is 'dontaudit hides a refusal' "$(logged denied write app quiet_prop sock_file)" ''
is "a socket's dontaudit does not" "$(logged denied write app modem_prop sock_file)" modem
is 'auditallow logs a set' "$(logged granted write radio radio_prop sock_file)" radio
is 'listing and explaining log nothing' "$(grep -c 'denied.*radio_prop' "$out/log")" 0

if [[ ${SYSPROPS_CORPUS:-} ]]; then
	check "AOSP's policy converts and compiles" prepare_aosp
	compare_with_aosp 6.1 system_server radio shell untrusted_app isolated_app vendor_init
else
	skip "a sample of AOSP's domains is judged as on Android" 'SYSPROPS_CORPUS is not set'
fi
finish
