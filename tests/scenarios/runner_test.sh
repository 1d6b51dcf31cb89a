#!/bin/sh
# SPDX-License-Identifier: MIT
# tests/vm/run: what the command does comes back exactly, and a sick guest fails the run.
# shellcheck source=tests/tap.sh
. "$(dirname "$0")/../tap.sh"

vm=$(dirname "$0")/../vm/run

# Built first, so that progress messages do not count as the command's output.
"$vm" --prepare

root=$scratch/root
mkdir -p "$root/system" "$root/data"
echo 'ro.product.model=laid over' >"$root/system/build.prop"
echo '* u:object_r:debug_prop:s0' >"$root/property_contexts"
echo seed >"$root/data/file"
head -c 1000000 /dev/urandom >"$root/noise"
chmod 666 "$root/system/build.prop"
chmod 700 "$root"

status=0
"$vm" --root "$root" --disk "$scratch/disk" --out "$scratch/out" --program getconf -- '
	sleep 1000 &
	cat /noise
	printf "no newline" >/dev/stderr
	getprop ro.product.model >/out/model
	getprop -Z any.name >/out/label
	stat -c "%u:%g %a" / /system/build.prop >/out/modes
	runas 2000 u:r:shell:s0 getconf LONG_BIT >/out/bits
	echo changed >>/data/file
	exit 42' >"$scratch/stdout" 2>"$scratch/stderr" || status=$?
is "the exit status is the command's" $status 42
check 'standard output comes back byte for byte' cmp "$root/noise" "$scratch/stdout"
is 'standard error has nothing added' "$(cat "$scratch/stderr" && echo .)" 'no newline.'
is 'propd accepts a file from --root' "$(cat "$scratch/out/model")" 'laid over'
is "--root overrides the guest's files" "$(cat "$scratch/out/label")" u:object_r:debug_prop:s0
is 'its files belong to root alone' "$(paste -sd, "$scratch/out/modes")" '0:0 755,0:0 644'
is 'a host program runs with its libraries' "$(cat "$scratch/out/bits")" 64

run "$vm" --root "$root" --disk "$scratch/disk" -- \
	'paste -sd, /data/file; echo "<4>WARNING: CPU: 0 at the request of a test" >/dev/kmsg'
is 'the disk keeps what the last boot wrote' "$stdout" seed,changed
like "a warning in the kernel's log fails the run" "$status $stderr" \
	'125 *WARNING: CPU: 0*kernel reported a fault'

run "$vm" --skip module -- 'echo c >/proc/sysrq-trigger'
like 'a panic fails the run' "$status $stderr" '125 *Kernel panic*kernel reported a fault'

run "$vm" --timeout 1 -- 'sleep 1000'
like 'a time-out fails the run' "$status $stderr" '124 *timed out after 1 s'

mkdir -p "$scratch/foreign"
echo 'void gone(void) {}' | cc -shared -xc -Wl,-soname,libgone.so -o "$scratch/libgone.so" -
build_orphan() {
	echo 'void gone(void); int main(void) { gone(); }' |
		cc -xc - "-L$scratch" -lgone -o "$scratch/foreign/orphan" "$@"
}
build_orphan
run "$vm" --root "$scratch/foreign" -- true
like 'a program whose library is missing is named' "$status $stderr" '125 *libgone.so*/orphan needs*'
build_orphan -Wl,--dynamic-linker=/system/bin/linker64
check "Android's programs are left to their own loader" \
	"$vm" --root "$scratch/foreign" --skip module -- 'test -x /orphan'

run "$vm" --kernel 5.4 -- true
like 'an unknown kernel is refused' "$status $stderr" "125 run: unknown kernel '5.4': choose *"

run "$(dirname "$vm")/tour"
like 'the tour does what it says' "$status $stdout" '0 *QEMU dev board*propd: running*'

finish
