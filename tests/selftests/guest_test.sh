#!/bin/sh
# SPDX-License-Identifier: MIT
# The guest itself: other tests prove nothing unless its policy really confines.
# shellcheck source=tests/tap.sh
. "$(dirname "$0")/../tap.sh"

context() {
	"$@" cat /proc/self/attr/current | tr -d '\0'
}

is 'SELinux is enforcing' "$(cat /sys/fs/selinux/enforce)" 1
is 'tests run in the su domain' "$(context)" u:r:su:s0
is '/data is ext4' "$(awk '$2 == "/data" { print $3 }' /proc/mounts)" ext4

is 'runas enters a domain with categories' "$(context runas 10000 u:r:untrusted_app:s0:c5,c1023)" \
	u:r:untrusted_app:s0:c5,c1023
is 'runas - keeps the domain' "$(context runas 1001 -)" u:r:su:s0
is 'runas takes the gid from the uid' "$(runas 1001 - id)" 'uid=1001(radio) gid=1001(radio)'
is 'runas takes a gid' "$(runas 1001:2000 - id)" 'uid=1001(radio) gid=2000(shell)'
run runas 0 u:r:unknown:s0 true
is 'runas refuses an unknown domain' "$status $stderr" \
	'125 runas: cannot enter u:r:unknown:s0: Invalid argument'
run runas radio - true
is 'runas refuses a name for an id' "$status $stderr" "125 runas: 'radio' is not a numeric id"

run runas 0 u:r:shell:s0 sh -c 'echo 0 >/sys/fs/selinux/enforce'
is 'root in a confined domain cannot stop enforcement' "$status $(cat /sys/fs/selinux/enforce)" '1 1'
check 'the denial reaches the log' \
	eventually sh -c "dmesg | grep -q 'denied  { setenforce }.*scontext=u:r:shell:s0.*permissive=0'"

cp /bin/busybox "$scratch/cat"
label "$scratch/cat" u:object_r:service_exec:s0
is "propd's domain starts a labelled program as a service" \
	"$(runas 0 u:r:propd:s0 env "$scratch/cat" /proc/self/attr/current | tr -d '\0')" u:r:service:s0

finish
