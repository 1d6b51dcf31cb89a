#!/bin/bash
# SPDX-License-Identifier: MIT
# propctl app, as far as it goes with no SELinux: seapp_contexts, mac_permissions.xml, certificates.
# shellcheck source=tests/tap.sh
. "$(dirname "$0")/../tap.sh"
cp "$(dirname "$0")"/../fixtures/apps/* "$scratch"
cd "$scratch" || exit

# field KEY ARGUMENT...: one line of the answer, from the file "rules".
field() {
	propctl app --seapp-contexts rules "${@:2}" | sed -n "s/^$1: //p"
}

# wins NAME WINNER LOSER ARGUMENT...: whichever comes first in the file.
wins() {
	local first second
	printf '%s domain=winner\n%s domain=loser\n' "$2" "$3" >rules
	first=$(field process "${@:4}" 2>&1)
	printf '%s domain=loser\n%s domain=winner\n' "$3" "$2" >rules
	second=$(field process "${@:4}" 2>&1)
	is "$1" "$first $second" 'u:r:winner:s0 u:r:winner:s0'
}

# level RULE UID LEVEL
level() {
	echo "domain=d $1" >rules
	is "$1 gives uid $2 the level $3" "$(field process "$2" p)" "u:r:d:$3"
}

bad_rule() {
	printf 'domain=d\n%s\n' "$1" >rules
	run propctl app --seapp-contexts rules 10000 p
	is "a bad rule gives no answer: $2" "$status|$stdout|$stderr" "1||rules:2: error: $2"
}

# seinfo XML ARGUMENT...
seinfo() {
	echo "<policy>$1</policy>" >mac.xml
	echo domain=d >rules
	field seinfo --mac-permissions mac.xml "${@:2}" 10000 p
}

bad_xml() {
	run seinfo $'\n'"$1" --signature aa
	is "bad XML gives no answer: $2" "$stdout|$stderr" "|mac.xml:2: error: $2"
}

app=(propctl app --seapp-contexts seapp_contexts --mac-permissions mac_permissions.xml)
run "${app[@]}" --cert platform.pem 1010057 org.example.dialer
is 'a certificate leads to the contexts, each from the best rule that gives one' "$stdout" \
	'user: _app
seinfo: dialer
seinfo rule: mac_permissions.xml:7
process: u:r:radio:s0
process rule: seapp_contexts:6
data: u:object_r:data_file:s0:c522,c768
data rule: seapp_contexts:4'
clean=$stdout

wins 'isV2App outranks a user' 'isV2App=true' 'user=_app' --v2 10000 p
wins 'and is false for an ordinary app' 'user=_app' 'user=_app isV2App=true' 10000 p
wins 'but true for an instant one' 'isV2App=true isEphemeralApp=true' 'user=_app' --ephemeral 10000 p
wins 'isAutoPlayApp outranks a user' 'isAutoPlayApp=true' 'user=_app' --auto-play 10000 p
wins 'and is false for an ordinary app too' 'user=_app' 'user=_app isAutoPlayApp=true' 10000 p

for file in seapp_contexts platform.pem; do
	{ printf '\xff\xfe' && sed 's/$/\r/' $file | iconv -t UTF-16LE; } >saved && mv saved $file
done
sed -i '1s/^/\xef\xbb\xbf/; s/$/\r/' mac_permissions.xml
run "${app[@]}" --cert platform.pem 1010057 org.example.dialer
is 'files saved on Windows give the same answer' "$stdout" "$clean"

wins 'the system server comes first' isSystemServer=true 'user=system seinfo=default name=p' \
	--system-server 1000 p
wins 'a rule for the system server is for no other' '' 'isSystemServer=true user=system' 1000 p
wins 'a user given comes before the other selectors' 'user=_*' 'seinfo=default name=p' 10000 p
wins 'a fixed user comes before a prefix' user=_app 'user=_app* seinfo=default' 10000 p
wins 'a longer prefix comes first' 'user=_ap*' 'user=_a* seinfo=default' 10000 p
wins 'a seinfo comes before a name' seinfo=default name=p 10000 p
wins 'a name comes before a boolean' name=p sebool=b --sebool b=1 10000 p
wins 'a boolean that is on counts' sebool=b '' --sebool b=1 10000 p
wins 'a boolean that is off rules out' '' sebool=b --sebool b=0 10000 p
wins 'case is ignored' 'USER=_APP seinfo=Media name=P' user=_app --seinfo mEDIA 10000 p
wins 'every selector must match' user=_app 'user=_app seinfo=default name=pp' 10000 p
wins 'a name can be a prefix' 'name=org.*' 'name=o*' 10000 org.p
wins 'app ids end at 98999' user=_app user=_isolated 198999 p
wins 'isolated ids start at 99000' user=_isolated user=_app 199000 p
wins 'a fixed id has its name in every user' user=bluetooth user=_app 1001002 p
wins '--user names another uid' user=alice user=system --user alice 1000 p
wins 'the highest SDK that the app reaches wins' minTargetSdkVersion=30 minTargetSdkVersion=9 \
	--target-sdk 30 10000 p
wins 'a later SDK does not match' '' minTargetSdkVersion=31 --target-sdk 30 10000 p
wins 'a privileged app has its rule' isPrivApp=true minTargetSdkVersion=9 --privileged 10000 p
wins 'an ordinary app is not privileged' '' isPrivApp=true 10000 p
wins 'an instant app has its rule' isEphemeralApp=true user=_app --ephemeral 10000 p
wins 'a second user is not the owner' isOwner=false isOwner=true 1010000 p
wins 'rules for run-as do not match' '' 'user=_app fromRunAs=true' 10000 p
for flag in isIsolatedComputeApp isSdkSandboxNext isSdkSandboxAudit; do
	wins "rules with $flag do not match" '' "user=_app $flag=true" 10000 p
	wins 'but do if it is false' "user=_app $flag=false" '' 10000 p
done
wins 'rules for a path do not match' '' 'user=_app path=/data/*' 10000 p
wins 'assertions are not rules' '' 'neverallow user=_app' 10000 p

level levelFrom=none 10300 s0
level levelFrom=app 10300 s0:c44,c257
level levelFromUid=true 10300 s0:c44,c257
level levelFrom=app 99001 s0:c1,c256
level levelFrom=app 1001 s0:c233,c259
level levelFrom=user 10300 s0:c512,c768
level levelFrom=ALL 25710300 s0:c44,c257,c513,c769
level level=s0:c7 10300 s0:c7
level 'level=s0:c7 levelFrom=user' 10300 s0:c512,c768

printf 'user=_app domain=a\nuser=_APP domain=b\n' >rules
run field process 10000 p
is 'of two equal rules the first wins, with a warning' "$stdout|$stderr" \
	'u:r:a:s0|rules:2: warning: this rule fits as well as rules:1, which is used'
is 'with no type, the data has no context' "$(field data 10000 p 2>/dev/null)" none
run propctl app --seapp-contexts rules 1001 p
is 'an app with no rule is an error' "$status|$stderr" \
	'1|propctl app: no rule gives a domain to user=radio seinfo=default name=p'
run propctl app --seapp-contexts rules 1001 p -- touch ran
is 'and its command is not run' "$status $(echo ran*)" '125 ran*'
echo 'sebool=no_policy_has_this domain=d' >rules
run propctl app --seapp-contexts rules 10000 p
like 'an unknown boolean is not guessed' "$status|$stdout|$stderr" '1||*give --sebool no_policy_*'

bad_rule 'user = _app domain=d' "expected key=value with no spaces, not 'user'"
bad_rule 'usr=_app domain=d' "unknown key 'usr'"
bad_rule 'user=a user=b domain=d' 'user is given twice'
bad_rule 'user= domain=d' 'user has no value'
bad_rule 'user=_app' 'the rule gives neither a domain nor a type'
bad_rule 'domain=d:s0:c1' "domain cannot hold ':'"
bad_rule 'domain=d levelFrom=uid' "levelFrom is 'uid', and must be one of: none app user all"
bad_rule $'domain=caf\xe9' 'byte 0xe9 is not UTF-8; save the file as UTF-8'

signer='<signer signature="AA"><allow-all/><seinfo value="one"/></signer>'
both='<signer><cert signature="aa"/><cert signature="bb"/><seinfo value="two"/></signer>'
package='<package name="p"><seinfo value="package"/></package>'
default='<default><seinfo value="other"/></default>'
is 'a signature matches in either case' "$(seinfo "$default$signer" --signature aa)" one
is 'part of a signature does not match' "$(seinfo "$signer$default" --signature aabb)" other
is 'with no <default> the seinfo is "default"' "$(seinfo "$signer" --signature bb)" default
is 'a signer needs all of its certificates' "$(seinfo "$both" --signature bb)" default
is 'the signer with more certificates wins' \
	"$(seinfo "$signer$both" --signature bb --signature aa)" two
is 'a package comes before the default' "$(seinfo "$default$package" --signature aa)" package
is 'a signer comes before a package' "$(seinfo "$package$signer" --signature aa)" one
is "a signer's package needs that signer" \
	"$(seinfo "<signer signature='bb'>$package</signer>" --signature aa)" default
is 'a tag of the source tree matches itself' \
	"$(seinfo "${signer/AA/@MEDIA}" --signature @MEDIA)" one
{ printf '\x30\x82\x01\x00' && head -c 256 /dev/zero; } >long.der
hex=30820100$(printf '%0512d' 0)
is 'a DER file is its own signature' "$(seinfo "${signer/AA/$hex}" --cert long.der)" one
{ echo 'subject=x' && echo '-----BEGIN CERTIFICATE-----' && base64 -w 64 long.der &&
	echo '-----END CERTIFICATE-----'; } >long.pem
is 'a PEM file gives the same' "$(seinfo "${signer/AA/$hex}" --cert long.pem)" one
head -n 4 long.pem >cut.pem
run seinfo "$signer" --cert cut.pem
like 'a cut certificate is refused' "$stdout|$stderr" '|cut.pem:4: error: expected base64*'
run seinfo "$signer" --cert rules
is 'another file is refused' "$stdout|$stderr" '|rules: error: not a certificate in PEM or DER'

bad_xml '<signer><seinfo value="x"/></signer>' '<signer> needs a signature or a <cert>'
bad_xml '<signer signature="aaa"/>' 'a signature is pairs of hexadecimal digits, or a @TAG'
bad_xml '<default><seinfo/></default>' '<seinfo> needs a value'
bad_xml '<package><seinfo value="x"/></package>' '<package> needs a name'
bad_xml '<package name="p"><package name="q"/></package>' '<package> does not belong here'
bad_xml '<singer signature="aa"/>' '<singer> does not belong here'
bad_xml '<default>' 'bad XML: mismatched tag'

for uid in 12x 4294967295 ''; do
	run propctl app --seapp-contexts rules "$uid" p
	like "'$uid' is no uid" "$status $stderr" "2 propctl app: '$uid' is not a uid*"
done
run propctl app --seapp-contexts rules 1999 p
like 'a uid with no name needs --user' "$status $stderr" '2 *give its name with --user*'
run propctl app --seinfo a --signature aa 10000 p
like 'a seinfo excludes a signer' "$status $stderr" '2 *give either --seinfo, or a signer*'
finish
