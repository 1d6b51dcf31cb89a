#!/bin/sh
# SPDX-License-Identifier: MIT
# The commands of rc files, and sys.powerctl.
# shellcheck shell=dash disable=SC2016,SC2317
# shellcheck source=tests/selftests/rc.sh
. "$(dirname "$0")/rc.sh"

mkdir -p /tmp/rc/user /tmp/rc/private /tmp/rc/mnt /tmp/rc/bound /tmp/rc/tree/sub /sbin
cd /tmp/rc || exit
echo secret >private/file
chmod 600 private/file
chown shell user
echo shared >shared
chmod 666 shared
ln -s private trusted
ln private/file user/hard
ln -s /tmp/rc/private user/roots
ln -s /tmp/rc/private planted
chown -h shell planted
runas 2000 - ln -s /tmp/rc/private/file user/last
mkfifo fifo
cat >/file_contexts <<'END'
/tmp/rc/labelled        u:object_r:system_file:s0
/tmp/rc/new-.*          u:object_r:system_file:s0
/data/tree(/.*)?        u:object_r:system_file:s0
END
mkdir -p /data/tree/sub

script arguments <<'END'
printf '<%s>' "$@" >/tmp/rc/arguments.out
END
script whoami <<'END'
setprop test.who "$(id) $(tr -d '\0' </proc/self/attr/current) $GREETING"
END
script holder <<'END'
setprop persist.test.held saved && setprop ctl.start sleeper && setprop test.holder done
exec propctl wait test.holder leave
END
for name in reboot poweroff; do
	rm -f /sbin/$name
	echo "setprop test.target \"\$#:\$*\"; setprop test.power \"\$(getprop test.notes) $name\"" | script /sbin/$name
done
cp /tests/fixtures/powerctl.rc /etc/sysprops/rc.d/

write_rc <<'END'
service sleeper /bin/sleep 1000
    disabled
service slow /bin/sh -c "sleep 0.2; setprop test.slow done"
    disabled
service missing /no/such/program

on property:test.do=files
    mkdir /tmp/rc/plain
    mkdir /tmp/rc/owned 02770 radio shell
    mkdir /tmp/rc/owned
    mkdir /tmp/rc/tree/ 0700
    mkdir tmp/rc/labelled
    wait tmp/rc/labelled 0
    write /tmp/rc/new-written x
    copy /tmp/rc/new-written /tmp/rc/new-copied
    symlink plain /tmp/rc/new-link
    write /tmp/rc/plain/a "a longer text"
    write /tmp/rc/plain/a "two words"\n
    copy /tmp/rc/plain/a /tmp/rc/plain/b
    chown radio /tmp/rc/plain/b
    write /tmp/rc/plain/c ""
    chown 2000 log /tmp/rc/plain/c
    chmod 0641 /tmp/rc/plain/c
    symlink a /tmp/rc/plain/link
    symlink a /tmp/rc/plain/link
    symlink a /tmp/rc/plain/gone
    rm /tmp/rc/plain/gone
    rm /tmp/rc/plain/gone
    rmdir /tmp/rc/tree/sub
    write /tmp/rc/trusted/new through-a-link
    write /proc/sys/kernel/domainname example
    mount tmpfs none /tmp/rc/mnt nosuid noexec size=64k
    mount none /tmp/rc/mnt /tmp/rc/bound bind ro
on property:test.do=undo
    umount /tmp/rc/mnt
    umount /tmp/rc/bound
on property:test.do=relabel
    restorecon data/tree
on property:test.do=relabel-all
    restorecon_recursive /data/tree
on property:test.do=unsafe
    write /tmp/rc/user/last x
    chmod 0666 /tmp/rc/user/last
    chown shell /tmp/rc/user/last
    copy /tmp/rc/user/last /tmp/rc/stolen
    write /tmp/rc/planted/file x
    rm /tmp/rc/user/roots/file
    mount tmpfs none /tmp/rc/user/roots
    chown shell /tmp/rc/user/hard
    copy /tmp/rc/shared /tmp/rc/stolen
    copy /tmp/rc/private/file /tmp/rc/trusted/file
    write /tmp/rc/fifo x
on property:test.do=arguments
    exec -- /tmp/rc/arguments first ${test.text} "${test.unset:-a default}" $$HOME
on property:test.do=dashes
    exec /tmp/rc/arguments ${test.text} /bin/true
on property:test.do=whoami
    export GREETING replaced
    export GREETING "hello there"
    exec u:r:shell:s0 shell log radio -- /tmp/rc/whoami
on property:test.do=failures
    exec -- /bin/false
    exec -- /tmp/rc/shared
    exec - stranger -- /bin/true
    exec - 4294967295 -- /bin/true
    exec u:r:unknown:s0 -- /bin/true
    setprop ${test.name} sleeper
    start stranger
    wait /tmp/rc/never 0.05
    exec_start stranger
    exec_start missing
    exec_background /no/such/program
    wait_for_prop ${test.text} 1
    write "" x
    copy /tmp/rc/private /tmp/rc/stolen
    mkdir /tmp/rc/shared
    mount tmpfs none /tmp/rc/mnt size=64k ro
on property:test.do=background
    exec_background -- /bin/sh -c "propctl wait test.go 1; setprop test.background done"
    exec_start slow
    note ${test.slow}
on property:test.do=wait
    wait /tmp/rc/late 60
    note appeared
on property:test.do=load
    load_persist_props
    note ${persist.test.late}
on property:test.do=hold
    exec -- /tmp/rc/holder
    note released

on property:sys.powerctl=*
    note ${sys.powerctl}
on property:sys.powerctl=held
    wait_for_prop test.power go
on shutdown
    note shutdown-event
END
guest restart-propd
perform() {
	setprop test.do "$1" && barrier
}
# errors_are NAME: compares the errors logged since the last call with standard input.
errors_seen=0
errors_are() {
	local errors

	errors=$(sed -n 's/.*error: //p' $LOG | tail -n +$((errors_seen + 1)))
	errors_seen=$(grep -c 'error: ' $LOG)
	is "$1" "$errors" "$(cat)"
}

perform files
errors_are 'file commands succeed, also where there is nothing left to do' </dev/null
is 'they give the modes and owners asked for' \
	"$(stat -c '%n %a %U %G' plain owned tree plain/a plain/b plain/c)" "plain 755 root root
owned 2770 radio shell
tree 700 root root
plain/a 600 root root
plain/b 600 radio root
plain/c 641 shell log"
is 'write replaces, and copy copies' "$(cat plain/a plain/b)" "two words
two words"
is 'symlink, rm and rmdir' "$(readlink plain/link; echo plain/* tree/*)" "a
plain/a plain/b plain/c plain/link tree/*"
is "a link of root's own is followed on the way" "$(cat private/new)" through-a-link
is "write reaches the kernel's files" "$(cat /proc/sys/kernel/domainname)" example
like 'mount takes flags and options' "$(grep /tmp/rc/mnt /proc/mounts)" '* tmpfs *nosuid,noexec*size=64k*'
like "a read-only bind is read-only, and keeps its source's limits" \
	"$(grep /tmp/rc/bound /proc/mounts)" '* ro,*nosuid,noexec*'
perform undo
is 'umount unmounts' "$(grep /tmp/rc/ /proc/mounts)" ''

perform relabel
if has_libselinux; then
	is 'mkdir labels from file_contexts' "$(label labelled)" u:object_r:system_file:s0
	is 'so do write, copy and symlink' \
		"$(label new-written) $(label new-copied) $(label new-link) $(label plain)" \
		'u:object_r:system_file:s0 u:object_r:system_file:s0 u:object_r:system_file:s0 '"$(label .)"
	is 'restorecon labels one file' "$(label /data/tree) $(label /data/tree/sub)" \
		'u:object_r:system_file:s0 u:object_r:data_file:s0'
	perform relabel-all
	is 'restorecon_recursive labels the tree' "$(label /data/tree/sub)" u:object_r:system_file:s0
else
	skip 'files are labelled from file_contexts' 'this build has no libselinux'
	errors_are 'restorecon says what it lacks' <<'END'
relabelling needs a propd built with WITH_SELINUX=1
restorecon data/tree: Not supported
END
fi

perform unsafe
errors_are 'what another user could have planted is refused' <<'END'
write /tmp/rc/user/last x: refused, because it is a symbolic link
chmod 0666 /tmp/rc/user/last: refused, because it is a symbolic link
chown shell /tmp/rc/user/last: refused, because it is a symbolic link
copy /tmp/rc/user/last /tmp/rc/stolen: refused, because it is a symbolic link
write /tmp/rc/planted/file x: refused to follow a link that another user could have placed
rm /tmp/rc/user/roots/file: refused to follow a link that another user could have placed
mount tmpfs none /tmp/rc/user/roots: refused, because it is a symbolic link
chown shell /tmp/rc/user/hard: refused a hard link that another user could have placed
copy /tmp/rc/shared /tmp/rc/stolen: refused, because group or others may write the source
copy /tmp/rc/private/file /tmp/rc/trusted/file: both paths name the same file
write /tmp/rc/fifo x: No such device or address
END
is 'and the file that they lead to is untouched' \
	"$(stat -c '%a %U' private/file) $(cat private/file)" '600 root secret'

text='a; $(touch /tmp/rc/pwned) `id` "b c" '\''d'\'' ${test.do} *'
setprop test.text "$text"
perform arguments
is 'a value is one literal argument' "$(cat arguments.out)" "<first><$text><a default><\$HOME>"
setprop test.text --
perform dashes
is 'a value cannot pose as the -- of exec' "$(cat arguments.out)" '<--></bin/true>'
perform whoami
is 'exec takes a label, a user, groups and what was exported' "$(getprop test.who)" \
	'uid=2000(shell) gid=1007(log) groups=1001(radio) u:r:shell:s0 hello there'

setprop test.name ctl.start
setprop test.text a..b
perform failures
errors_are 'each failure is logged with its cause' <<'END'
exec -- /bin/false: exited with status 1
exec -- /tmp/rc/shared: cannot execute the program: Permission denied
exec - stranger -- /bin/true: there is no such user
exec - 4294967295 -- /bin/true: there is no such user
exec u:r:unknown:s0 -- /bin/true: cannot take the SELinux label: Invalid argument
setprop ${test.name} sleeper: use the command start, stop or restart instead
start stranger: there is no such service
wait /tmp/rc/never 0.05: it did not appear in time
exec_start stranger: there is no such service
cannot start missing: /no/such/program: No such file or directory
exec_start missing: /no/such/program: No such file or directory
exec_background /no/such/program: No such file or directory
wait_for_prop ${test.text} 1: a name is made of letters, digits and _ - @ : in parts joined by single dots
write "" x: the path is empty
copy /tmp/rc/private /tmp/rc/stolen: Is a directory
mkdir /tmp/rc/shared: Not a directory
mount tmpfs none /tmp/rc/mnt size=64k ro: unknown flag; the file system's options go last
END

setprop test.do background
notes_are 'exec_start holds the queue, and exec_background does not' 'done'
is 'exec_start runs its service once' "$(getprop init.svc.slow)" stopped
setprop test.go 1
check 'the background program runs on' await test.background 'done'

setprop test.do wait
check 'status shows a wait for a file' eventually sh -c 'propctl status | grep -q "for wait /tmp/rc/late"'
touch late
notes_are 'wait ends when the file appears' appeared

mkdir -p /data/property
(umask 077 && printf from-disk >/data/property/persist.test.late)
setprop test.do load
notes_are 'load_persist_props holds the queue until the values are live' from-disk

setprop test.do hold
check "the child of a held queue can set persist.* and ctl.*" await test.holder 'done'
like 'status shows what the queue waits for' "$(propctl status)" \
	"*action queue: waiting at $RC:* (pid *) for exec -- /tmp/rc/holder*"
runas 1000 u:r:system_server:s0 setprop sys.powerctl reboot,recovery
check 'sys.powerctl passes a held queue, and the shipped file reboots last of all' \
	await test.power '. shutdown-event reboot,recovery reboot'
is 'it passes the target on' "$(getprop test.target)" 1:recovery
check 'it is logged with its caller' logged 'sys.powerctl: reboot requested by pid [0-9]*, uid 1000'
is 'it is not stored' "$(getprop sys.powerctl unset)" unset
setprop test.notes ''
setprop sys.powerctl rebooted
setprop sys.powerctl shutdown
check 'shutdown powers off, and an unknown command only triggers' \
	await test.power '. rebooted shutdown-event shutdown poweroff'
setprop test.notes ''
setprop sys.powerctl 'reboot,a; b *'
check 'a target is one word' await test.target '1:a; b *'
setprop sys.powerctl reboot,-f
check 'and never an option' await test.target 0:
await test.power '. shutdown-event reboot,a; b * shutdown-event reboot,-f reboot'
setprop test.notes ''
setprop sys.powerctl held
set_often sys.powerctl 8
check 'a ninth unfinished request is dropped' eventually logged 'dropped, because earlier requests'
setprop test.power go
check 'the others are served in turn' await test.notes '. held 1 2 3 4 5 6 7'
setprop test.notes ''
setprop test.holder leave
notes_are 'the queue goes on when the child exits' released
finish
