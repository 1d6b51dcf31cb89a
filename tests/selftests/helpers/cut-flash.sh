#!/bin/sh
# SPDX-License-Identifier: MIT
# cut-flash SECONDS: a power cut for ubifs, whose flash is in the guest's memory. On one processor
# and at real-time priority, it stops the writer and copies the flash while nothing else runs.
set -eu

echo -1 >/proc/sys/kernel/sched_rt_runtime_us
# shellcheck disable=SC2016
chrt -f 99 sh -ec 'sleep "$1"; kill -STOP "$(pidof durable_writer)"; cat /dev/mtd0 >/tmp/flash' sh "$1"
dd if=/tmp/flash of=/dev/vda bs=1M conv=fsync status=none
echo 'the flash is cut' >/dev/console
