#!/bin/sh
# SPDX-License-Identifier: MIT
# shellcheck shell=dash
# The released example, in a guest that has the release's programs first on its PATH.
# shellcheck source=tests/tap.sh
. /tests/tap.sh

is 'the tools are the released ones' "$(getprop --version)" 'getprop (sysprops) 1.0.0'
unlike 'and the daemon is not' "$(propd --version)" '* 1.0.0'

is 'the example reads its default' "$(brightness)" 'brightness is 50'
brightness --follow >"$scratch/followed" &
check 'it starts to follow' eventually grep -q 50 "$scratch/followed"
check 'it sets' brightness 70
check 'and sees that change' eventually grep -q 70 "$scratch/followed"
printf 'persist.display.brightness=80\ntest.other=1\n' | /usr/bin/propctl load --atomic -
check 'and one of a transaction' eventually grep -q 80 "$scratch/followed"
kill $! && wait $! 2>/dev/null

brightness 90 && guest reload
is 'its value survives a reboot' "$(brightness)" 'brightness is 90'
finish
