#!/bin/sh
# SPDX-License-Identifier: MIT
# A USB gadget set up by rc files, in a scratch /config: by ours, then by AOSP's own.
# shellcheck source=tests/selftests/rc.sh
. "$(dirname "$0")/rc.sh"

GADGET=/config/usb_gadget/g1
AOSP_RC=${SYSPROPS_CORPUS:-/nowhere}/rc/aosp14.init.usb.configfs.rc

write_rc <<'END'
service adbd /bin/sh -c "setprop sys.usb.ffs.ready 1; exec sleep 1000"
    disabled
END

describe_gadget() (
	cd $GADGET || exit
	grep -s . UDC bDeviceClass bDeviceSubClass bDeviceProtocol configs/b.1/strings/0x409/*
	for link in configs/b.1/f?; do
		[ ! -L "$link" ] || echo "$link -> $(readlink "$link")"
	done
	ls functions
)

# switch_to NAME CONFIG ADBD: standard input is the gadget once sys.usb.state has followed.
switch_to() {
	setprop sys.usb.config "$2"
	await sys.usb.state "$2" && await init.svc.adbd "$3"
	is "$1" "$? $(describe_gadget)" "0 $(cat)"
}

# try NAME FILE
try() {
	rm -rf /config/usb_gadget
	mkdir -p $GADGET/functions $GADGET/configs/b.1/strings/0x409
	cat "$2" >/etc/sysprops/rc.d/usb.rc
	guest reload
	setprop sys.usb.controller dummy_udc.0
	setprop sys.usb.configfs 1

	switch_to "$1: rndis,adb starts adbd, then links both and binds" rndis,adb running <<END
UDC:dummy_udc.0
configs/b.1/strings/0x409/configuration:rndis_adb
configs/b.1/f1 -> $GADGET/functions/rndis.gs4
configs/b.1/f2 -> $GADGET/functions/ffs.adb
rndis.gs4
END
	switch_to "$1: none undoes it" none stopped <<END
UDC:none
bDeviceClass:0
bDeviceSubClass:0
bDeviceProtocol:0
configs/b.1/strings/0x409/configuration:rndis_adb
END
	switch_to "$1: mtp needs no adbd" mtp stopped <<END
UDC:dummy_udc.0
bDeviceClass:0
bDeviceSubClass:0
bDeviceProtocol:0
configs/b.1/strings/0x409/configuration:mtp
configs/b.1/f1 -> $GADGET/functions/mtp.gs0
END
	is "$1: no command failed" "$(grep 'error:' $LOG)" ''
}

try 'our file' /tests/fixtures/usb.rc
if [ -e "$AOSP_RC" ]; then
	try "AOSP's, classic" "$AOSP_RC"
	configure 'dialect = modern'
	try "AOSP's, modern" "$AOSP_RC"
else
	skip "AOSP's file" 'SYSPROPS_CORPUS is not set'
fi
finish
