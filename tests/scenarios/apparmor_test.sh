#!/bin/bash
# SPDX-License-Identifier: MIT
# What AppArmor's profiles allow, by default and with need_write=1.

# shellcheck source=tests/vm/lib/host.sh
. "$(dirname "$0")/../vm/lib/host.sh"

# Unpacked, because installing it would load profiles into the host's kernel.
cached apparmor unpack "$(dpkg --print-architecture)" apparmor
exec "$top/tests/vm/run" --kernel "${K:-6.12}" --no-selinux --append lsm=apparmor --tests '' \
	--program "$cache/apparmor/sbin/apparmor_parser" <"$top/tests/scenarios/apparmor/steps.sh"
