# SPDX-License-Identifier: MIT
# shellcheck shell=bash disable=SC2034
# Guests whose /data is of a chosen file system. In the guest, "mount-data NAME" mounts it.

PATH=$PATH:/usr/sbin:/sbin
readonly FILE_SYSTEMS=(ext4 f2fs btrfs vfat overlay ubifs jffs2)

erase_flash() {
	head -c 16M /dev/zero | tr '\0' '\377' >"$1"
}

# make_file_system NAME IMAGE: sets file_system_options, for tests/vm/run.
make_file_system() {
	local modules=() module

	rm -f "$2"
	truncate -s 256M "$2"
	file_system_options=(--tests '' --skip propd --extra-disk "$2")
	case $1 in
	ext4 | overlay)
		mke2fs -q -t ext4 -b 4096 -E root_owner=0:0,lazy_itable_init=0,lazy_journal_init=0 "$2"
		modules=(crc32c_generic ext4 "$1")
		;;
	f2fs) mkfs.f2fs -q "$2" && modules=(crc32_generic f2fs) ;;
	btrfs) mkfs.btrfs -q "$2" && modules=(crc32c_generic btrfs) ;;
	vfat) mkfs.vfat -F 32 "$2" && modules=(nls_cp437 nls_ascii vfat) ;;
	jffs2)
		# Its flash is memory that QEMU shares with the image, so a cut keeps every byte written.
		erase_flash "$2"
		file_system_options=(--tests '' --skip propd --qemu
			"-object memory-backend-file,id=flash,share=on,size=16M,mem-path=$2 -device ivshmem-plain,memdev=flash")
		modules=(phram jffs2)
		;;
	ubifs)
		# UBI refuses that device, so the guest copies its flash from the image and back.
		erase_flash "$2"
		file_system_options+=(--program ubiattach --program ubimkvol --program chrt)
		modules=(mtdram lzo deflate zstd ubifs)
		;;
	esac >/dev/null || return
	for module in "${modules[@]}"; do
		file_system_options+=(--module "$module")
	done
}
