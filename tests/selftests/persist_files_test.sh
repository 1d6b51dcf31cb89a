#!/bin/sh
# SPDX-License-Identifier: MIT
# What propd finds in its directory: damage, Android's single file, staged values, an old store.
# shellcheck source=tests/selftests/persist.sh
. "$(dirname "$0")/persist.sh"

# record NAME VALUE: one record of persistent_properties, of less than 128 bytes.
record() {
	printf '\n%b\n%b%s\022%b%s' "\\0$(printf %o $((${#1} + ${#2} + 4)))" \
		"\\0$(printf %o ${#1})" "$1" "\\0$(printf %o ${#2})" "$2"
}

# reported FILE CAUSE
reported() {
	check "$1 is reported: $2" grep -qF "$STORE/$1: error: not loaded, and left alone: $2" $LOG
}

inventory() {
	find $STORE -mindepth 1 -exec stat -c '%n %i %a %u %s %Y' {} + | sort
}

empty_store() {
	guest stop-propd
	rm -rf $STORE
	mkdir -m 700 $STORE
}

empty_store
cd $STORE || exit
for name in good owner shared linked typed .x; do
	printf 'text' >persist.$name
done
chown 1000 persist.owner
chmod 620 persist.shared
ln persist.linked /data/other-link
echo precious >/data/target
ln -s /data/target persist.symlink
mkfifo persist.fifo
mkdir persist.directory
printf '%08193d' 0 >persist.long
printf 'a\0b' >persist.nul
printf 'caf\351' >persist.latin1
printf 1 | tee sys.foreign next_boot.persist.good >/dev/null
record persist.cut short | head -c 12 >persistent_properties
cd /tmp || exit
echo 'persist.typed u:object_r:test_prop:s0 exact int' >>/property_contexts
before=$(inventory)
guest reload
is 'only the good file is loaded' "$(getprop | grep -E '^\[(persist\.|sys.foreign|next_boot)')" \
	'[persist.good]: [text]'
is 'every file is left as it was' "$(inventory)" "$before"
reported persist.owner 'it belongs to another user'
reported persist.shared 'its group or others may write it'
reported persist.linked 'it has another hard link'
reported persist.symlink 'it is a symbolic link'
reported persist.fifo 'it is not a regular file'
reported persist.directory 'it is not a regular file'
reported persist.long 'it is too long'
reported persist.nul 'it is not UTF-8 text'
reported persist.latin1 'it is not UTF-8 text'
reported persist..x 'its name is not a legal property name'
reported sys.foreign 'its name does not start with persist.'
reported next_boot.persist.good 'next_boot.* is saved only with dialect = modern'
reported persist.typed ''
check 'so is a damaged persistent_properties' grep -q 'persistent_properties: error: damaged' $LOG
like 'the status counts them' "$(propctl status)" '*(load errors in the log: 14)*'

setprop persist.symlink new
setprop persist.directory new
setprop --delete persist.long
is 'a set or delete of such a name moves the file aside' \
	"$(cd $STORE/rejected.1 && stat -c '%n:%F' -- * | xargs)" \
	'persist.directory:directory persist.long:regular file persist.symlink:symbolic link'
is 'the value is saved, and not through the link' "$(cat $STORE/persist.symlink /data/target)" newprecious
chown 1000 $STORE/persist.symlink
setprop persist.symlink newer
is 'a second file of that name replaces nothing' \
	"$(readlink $STORE/rejected.1/persist.symlink; cat $STORE/rejected.2/persist.symlink)" \
	"$(printf '/data/target\nnew')"

empty_store
printf own >$STORE/persist.own
{
	record persist.twice first
	record persist.own android
	record persist.gone android
	record sys.foreign android
	record persist.twice second
} | tee "$scratch/original" >$STORE/persistent_properties
mount -o remount,ro /data
guest reload
is 'an import is live even while the disk is read-only' \
	"$(values persist.twice persist.own persist.gone sys.foreign)" 'second own android unset '
check 'a record that is not for saving is reported' grep -q 'warning: sys.foreign is not imported' $LOG
setprop --no-sync --delete persist.gone
mount -o remount,rw /data
propctl sync
check 'it is finished when the disk allows' on_disk persist.twice second
check 'the original is kept' cmp "$scratch/original" $STORE/persistent_properties

configure 'dialect = modern'
guest reload
is 'it is not imported again' "$(values persist.twice persist.gone)" 'second unset '

setprop next_boot.persist.own staged
setprop next_boot.persist.fresh staged
setprop next_boot.test.once staged
setprop next_boot.ctl.start staged
setprop persist.typed 1
setprop next_boot.persist.typed staged
guest restart-propd
propctl sync
is 'a restart of propd applies nothing staged' "$(values persist.own next_boot.persist.own)" 'own staged '
guest reload
is 'the next boot does' "$(values persist.own persist.fresh test.once next_boot.persist.own)" \
	'staged staged staged unset '
is 'a staged value that is refused costs nothing' \
	"$(getprop persist.typed; cd $STORE && echo next_boot.*)" \
	"$(printf '1\nnext_boot.ctl.start next_boot.persist.typed')"
reported next_boot.persist.typed ''
setprop persist.own later
record persist.more android >>$STORE/persistent_properties
guest reload
is 'it is applied once' "$(values persist.own persist.fresh test.once)" 'later staged unset '
check 'a change after the import is pointed out' grep -q 'warning: changed since its import' $LOG

# Every later version must open this store. Add another fixture; never change this one.
empty_store
cp -R /tests/fixtures/store-1.0/. $STORE
guest reload
is 'a store of version 1.0 opens' "$(
	getprop | grep -E '^(\[persist\.|\[next_boot|lines|])' | grep -v sys.usb
)" "$(
	cat <<'END'
[persist.empty]: []
[persist.imported]: [later]
[persist.lines]: [ two
lines
]
[persist.plain]: [plain]
[persist.staged]: [new]
[persist.utf-8]: [grüße ✓]
END
)"
is 'with no complaint' "$(grep -F $STORE $LOG)" ''
is 'and its unfinished write is cleared away' "$(find $STORE -name '.*')" ''
finish
