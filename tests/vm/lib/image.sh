# SPDX-License-Identifier: MIT
# shellcheck shell=bash disable=SC2154
# The guest's root file system: staged in $stage, then packed as an initramfs.

# needed_libraries FILE...: prints what the programs among the files load, the loader included.
needed_libraries() {
	{ LC_ALL=C readelf -dlW "$@" 2>/dev/null || true; } |
		sed -n -e 's/.*(NEEDED).*\[\(.*\)\]/\1/p' -e 's/.*interpreter: \(.*\)\]/\1/p' | sort -u
}

find_library() {
	local dir dirs=("$arch_build/lib" "$sysroot/usr/lib/$triplet" "$sysroot/lib/$triplet")

	for dir in "${dirs[@]}" "/usr/$triplet/lib"; do
		if [[ -e $dir/$1 ]]; then
			echo "$dir/$1"
			return
		fi
	done
	die "cannot find the library $1 for $arch"
}

# add_libraries FILE...: stages the shared libraries that the files need, and theirs.
add_libraries() {
	local name source target added=()

	for name in $(needed_libraries "$@"); do
		target=$stage/lib/$name
		[[ $name != /* ]] || target=$stage$name
		[[ ! -e $target ]] || continue
		source=$(find_library "${name##*/}")
		install -D "$source" "$target"
		added+=("$target")
	done
	((${#added[@]} == 0)) || add_libraries "${added[@]}"
}

# add_program NAME|PATH: stages a program in /usr/bin.
add_program() {
	local path

	path=$(type -P "$1") || die "no program named $1 on this host"
	install "$path" "$stage/usr/bin/"
}

# add_tree DIR: lays a directory over the stage. Only root may write what it brings, as propd
# insists, whatever the umask of the checkout was.
add_tree() {
	[[ -d $1 ]] || die "$1 is not a directory"
	tar -C "$1" -c --mode=u+w,go-w . | tar -C "$stage" -xp --no-same-owner --no-overwrite-dir
}

stage_base() {
	mkdir -p "$stage"/{bin,data,dev,etc/sysprops/rc.d,lib/modules,mnt,out,proc,root,run,sbin} \
		"$stage"/{sys,system/bin,tmp,usr/bin,usr/sbin,var}
	chmod 1777 "$stage/tmp" "$stage/out"
	cp -r "$top/tests/vm/root/." "$stage"
	install "$sysroot/bin/busybox" "$arch_build"/guest/bin/* "$stage/bin/"
	[[ ! -d $arch_build/bin ]] || install "$arch_build"/bin/* "$stage/usr/bin/"
	cp "$module_set"/* "$stage/lib/modules/"
	[[ ! -e $module_dir/sysprops.ko ]] ||
	"${cross}objcopy" --strip-debug "$module_dir/sysprops.ko" "$stage/lib/modules/sysprops.ko"

	cp "$arch_build/guest/sepolicy" "$top/selinux/guest/property_contexts" "$stage/"
	cat "$top"/selinux/guest/{classic,test}.acl >"$stage/etc/sysprops/acl"
	chmod -R a+rX "$stage"
}

# pack_image FILE
pack_image() {
	local programs

	mapfile -t programs < <(find "$stage" -type f -perm -u+x)
	add_libraries "${programs[@]}"
	# glibc loads this one by itself, to cancel a thread.
	install "$(find_library libgcc_s.so.1)" "$stage/lib/"
	(cd "$stage" && find . | cpio --quiet -o -H newc -R 0:0 -C 65536) >"$1"
}
