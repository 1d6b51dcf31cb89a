#!/bin/sh
# SPDX-License-Identifier: MIT
# shellcheck shell=dash
# propctl check, with no module.
# shellcheck source=tests/tap.sh
. "$(dirname "$0")/../tap.sh"

model=$PWD/tests/fixtures/prop_model.awk
umask 022
cd "$scratch" || exit

printf 'z=1\nro.a=1\nro.a=2\n' >a.prop
run propctl check --print a.prop
is '--print lists the result in order' "$status $stdout" '0 [ro.a]: [1]
[z]: [1]'
is 'a conflict names winner and loser' "$stderr" \
	"a.prop:3: warning: ro.a has two values: '1' from a.prop:2 wins over '2' from a.prop:3; in the modern dialect it would lose"

echo 'dialect = modern' >PROPD.CONF
run propctl check --print a.prop PROPD.CONF
like 'a configuration file sets the dialect' "$stdout" '?ro.a?: ?2?*'
run propctl check --derive --print a.prop
like '--derive adds the derived names' "$stdout" '*ro.build.fingerprint*'

printf '=\nb=1\n' >bad.prop
run propctl check --print bad.prop missing.prop
is 'errors fail the check, and the rest is read' "$status $stdout $stderr" \
	'1 [b]: [1] missing.prop: error: No such file or directory
bad.prop:1: error: the name is empty'

printf '* u:object_r:any:s0\nn u:object_r:n:s0 exact int\n' >labels
printf 'n=x\nother=1\n' >typed
run propctl check typed labels
is 'contexts check types and list default labels' "$status $stderr" \
	'1 typed:1: error: the value of n is not of type int (labels:2)
typed:2: warning: other falls to the default label u:object_r:any:s0'

echo 'n u:object_r:n:s0' >narrow.contexts
run propctl check typed narrow.contexts
is 'a name with no label is listed' "$status $stderr" \
	'0 typed:2: warning: no rule labels other, so under SELinux it is refused'
printf 'n u:object_r:n:s0 exact enum %02000d\n' 0 >long.contexts
run propctl check long.contexts .
like 'a type has a limit, and a directory is no file' "$status $stderr" \
	'1 .: error: Is a directory?long.contexts:1: error: the type is 2005 bytes long; the limit is *'

run propctl check --type acl - <<END
a. user=1 exat
END
like '--type names the kind of standard input' "$status $stderr" "1 (stdin):1: error: unexpected 'exat'*"

echo b=1 >shared.prop && chmod 666 shared.prop && ln -s shared.prop link.prop
run propctl check link.prop
is 'what propd would refuse is a warning' "$status $stderr" \
	'0 link.prop: warning: propd refuses a file that its group or others may write
link.prop: warning: propd refuses a symbolic link'

printf '\n\017\n\011persist.a\022\002b\n' >saved
run propctl check --print saved
is 'persistent_properties is known by its content' "$status $stdout" '0 [persist.a]: [b
]'

printf 'on property:a=1 && property:z=1 && property:b=2\n    write %s/written 1\non boot\n    setprop c 3\n' \
	"$scratch" >x.rc
run propctl check --set a=1 --set b=2 --event boot x.rc a.prop
is '--set and --event show what would run' "$status $stdout" "0 # a=1 runs 0 actions
# b=2 runs 1 action
# x.rc:1
on property:a=1 && property:z=1 && property:b=2
    write $scratch/written 1
# boot runs 1 action
# x.rc:3
on boot
    setprop c 3"
like 'they name the condition that does not hold' "$stderr" \
	'*x.rc:1: note: a does not run this, as property:b=2 does not hold*'
check 'and run nothing' test ! -e written

run propctl check --dialect new a.prop
like 'a bad option is a usage error' "$status $stderr" "2 *classic or modern, not 'new'*"

printf '* u:object_r:any:s0\nn\tu:object_r:n:s0 exact enum é\n' >clean.contexts
printf 'a. user=1\nb. group=2 wrong\n' >clean.acl
printf 'dialect = modern\nacl = é\n' >clean.conf
printf 'on boot\n    write /x "é 板"\n' >clean.rc
printf 'n = é\nro.a=1\nro.a="2" # =\n' >clean.prop
check_all() {
	(cd "$1" && propctl check --print --event boot clean.* 2>&1)
}
mkdir saved-as
for form in 'UTF-8 \n' 'UTF-8 \r' 'UTF-16LE \r\n' 'UTF-16BE \n'; do
	for file in clean.*; do
		{ printf '\357\273\277' && awk -v "ORS=" -v "end=${form#* }" '{ print sep $0; sep = end }' "$file"; } |
			iconv -f UTF-8 -t "${form% *}" >"saved-as/$file"
	done
	is "every kind of file reads the same as $form with a mark" "$(check_all saved-as)" "$(check_all .)"
done

# At 400,000 names, anything quadratic would outlast the suite's time-out.
awk 'BEGIN { for (i = 0; i < 400000; i++) print "name." i "=value" }' >large.prop
is 'a large file is read whole' "$(propctl check --print large.prop | wc -l)" 400000

if [ -z "${SYSPROPS_CORPUS:-}" ]; then
	skip "phones' prop files" 'SYSPROPS_CORPUS is unset'
	finish
fi

mkdir oem
cp "$SYSPROPS_CORPUS/prop/a7.1-moto-harpia.oem.prop" oem/oem.prop
echo 'not.listed=1' >>oem/oem.prop
for file in "$SYSPROPS_CORPUS"/prop/*; do
	for dialect in classic modern; do
		run propctl check --print --root . --dialect $dialect "$file"
		is "${file##*/} in the $dialect dialect" "$status $(echo "$stdout" | sort)" \
			"0 $(awk -v dialect=$dialect -v root=. -f "$model" "$file" | sort)"
	done
done

run propctl check --print --root . "$SYSPROPS_CORPUS/prop/a7.1-moto-harpia.build.prop"
like "the Moto file's filters admit a listed name" "$stdout" '*?ro.product.name?: ?harpia_vf?*'
unlike 'and no other' "$stdout" '*not.listed*'
for expected in classic:31 modern:33; do
	run propctl check --print --dialect "${expected%:*}" \
		"$SYSPROPS_CORPUS/prop/a12-vortex-cg65.vendor.build.prop"
	like "the Vortex file's first API level is $expected" "$stdout" \
		"*?ro.product.first_api_level?: ?${expected#*:}?*"
done
check "Android's contexts have no error" propctl check "$SYSPROPS_CORPUS/contexts/a4.4-cm11.property_contexts"
finish
