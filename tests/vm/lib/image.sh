# SPDX-License-Identifier: MIT
# shellcheck shell=bash disable=SC2154
# The guest's root file system: staged in $stage, then packed as an initramfs.

# needed_libraries FILE...: prints what the programs among the files load, the loader included.
needed_libraries() {
	{ LC_ALL=C readelf -dlW "$@" 2>/dev/null || true; } |
		sed -n -e 's/.*(NEEDED).*\[\(.*\)\]/\1/p' -e 's/.*interpreter: \(.*\)\]/\1/p' | sort -u
}

# Prints the staged files that were built for Android, whose own loader finds their libraries.
# Nothing of glibc's needs a library by the bare name libc.so.
android_files() {
	local file

	for file in "${roots[@]}"; do
		(cd "$file" && find . -type f -perm -u+x)
	done | while read -r file; do
		if needed_libraries "$stage/$file" | grep -qxE '/system/bin/.*|lib(c|dl)\.so|ld-android\.so'; then
			echo "$stage/${file#./}"
		fi
	done
}

# find_library NAME [FILE]...: a failure names the first of the files that needs it.
find_library() {
	local dir file

	for dir in "$user_build/lib" "${library_dirs[@]}"; do
		if [[ -e $dir/$1 ]]; then
			echo "$dir/$1"
			return
		fi
	done
	for file in "${@:2}"; do
		if needed_libraries "$file" | grep -qE "(^|/)$1\$"; then
			die "cannot find the library $1 for $arch, which ${file#"$stage"} needs"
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
		source=$(find_library "${name##*/}" "$@")
		install -D "$source" "$target"
		added+=("$target")
	done
	((${#added[@]} == 0)) || add_libraries "${added[@]}"
}

# add_program NAME|PATH: stages a program in /usr/bin.
add_program() {
	local path

	if [[ $sysroot ]]; then
		path=$(PATH=$sysroot${PATH//:/:$sysroot} type -P "$1") ||
			die "no program named $1 for $arch; add its package to tests/vm/sysroot.txt"
	else
		path=$(type -P "$1") || die "no program named $1 on this host"
	fi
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
	install "$sysroot/bin/busybox" "$user_build"/guest/bin/* "$stage/bin/"
	install "$user_build"/bin/* "$stage/usr/bin/"
	cp "$module_set"/* "$stage/lib/modules/"
	"${kernel_cross}objcopy" --strip-debug "$module_dir/sysprops.ko" "$stage/lib/modules/sysprops.ko"

	cp "$user_build/guest/sepolicy" "$top/selinux/guest/property_contexts" "$stage/"
	cat "$top"/selinux/guest/{classic,test}.acl >"$stage/etc/sysprops/acl"
	chmod -R a+rX "$stage"
}

# stage_tests NAME...: /tests, with these selftests, their helpers and their data.
stage_tests() {
	local file

	mkdir -p "$stage/tests"
	cp "$top/tests/tap.sh" "$stage/tests/"
	cp -r "$top/tests/selftests" "$stage/tests/"
	[[ ! -d $top/tests/fixtures ]] || cp -rL "$top/tests/fixtures" "$stage/tests/"
	for file in "$top"/tests/selftests/helpers/*; do
		case $file in
		*.c) install "$user_build/tests/selftests/helpers/$(basename "$file" .c)" "$stage/usr/bin/" ;;
		*.sh) install "$file" "$stage/usr/bin/$(basename "$file" .sh)" ;;
		esac
	done
	for file; do
		if [[ $file == *.sh ]]; then
			chmod +x "$stage/tests/selftests/$file"
		else
			install "$user_build/tests/selftests/$file" "$stage/tests/selftests/"
		fi
	done
	cp -L "$user_build/lib/libsysprops.so.1" "$stage/lib/"
	[[ -z ${SYSPROPS_CORPUS:-} ]] || cp -rL "$SYSPROPS_CORPUS/." "$stage/corpus"
	chmod -R u+w,go-w,a+rX "$stage/tests" ${SYSPROPS_CORPUS:+"$stage/corpus"}
}

# pack_image FILE
pack_image() {
	local programs

	mapfile -t programs < <(find "$stage" -type f -perm -u+x | grep -vxFf <(android_files))
	add_libraries "${programs[@]}"
	# glibc loads this one by itself, to cancel a thread.
	install "$(find_library libgcc_s.so.1)" "$stage/lib/"
	(cd "$stage" && find . | cpio --quiet -o -H newc -R 0:0 -C 65536) >"$1"
}
