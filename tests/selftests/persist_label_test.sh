#!/bin/sh
# SPDX-License-Identifier: MIT
# What "propctl saved" makes on a card has the label of its directory, whatever this machine would give.
# shellcheck source=tests/selftests/persist.sh
. "$(dirname "$0")/persist.sh"

CARD=/data/card
# A new file inherits the type, but never this role.
LABEL=u:r:permissive_app:s0

mkdir -m 700 $CARD
label $CARD $LABEL
run propctl saved --dir $CARD set persist.a 1
is "a new file gets the directory's label" "$status $stderr$(label $CARD/persist.a)" "0 $LABEL"
chmod 666 $CARD/persist.a
propctl saved --dir $CARD set persist.a 2 2>/dev/null
is 'so do a replaced one, and the directory for what was in its way' \
	"$(label $CARD/persist.a) $(label $CARD/rejected.1)" "$LABEL $LABEL"

label $CARD u:object_r:unlabeled:s0
run propctl saved --dir $CARD set persist.a 3
like "a label that this machine's policy may be hiding brings a warning" \
	"$status $stderr $(cat $CARD/persist.a)" '0 *warning: *restorecon* 3'

# No file there can be given a label.
mkdir /mnt/fixed
mount -t ramfs -o mode=700 fixed /mnt/fixed
check 'a file system that keeps no labels is no obstacle' propctl saved --dir /mnt/fixed set persist.a 1
umount /mnt/fixed
mount -t ramfs -o mode=700,context=u:object_r:data_file:s0,rootcontext=$LABEL fixed /mnt/fixed
printf old >/mnt/fixed/persist.a
run propctl saved --dir /mnt/fixed set persist.a new
like 'a label that cannot be given fails the set' "$status $stderr" "1 *cannot give*$LABEL*"
is 'and the old file stays' "$(ls -A /mnt/fixed) $(cat /mnt/fixed/persist.a)" 'persist.a old'
umount /mnt/fixed
finish
