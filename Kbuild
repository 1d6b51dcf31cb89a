# SPDX-License-Identifier: GPL-2.0

obj-m := sysprops.o

sysprops-y := $(addprefix kmod/, main.o device.o ioctl.o usercopy.o peer.o store.o change.o commit.o query.o \
	area.o mapping.o heap.o index.o directory.o table.o \
	rules.o access.o lsm.o audit.o quota.o \
	stream.o watch.o wait.o ticket.o saver.o server.o)

ccflags-y := -I$(src) -I$(src)/include -I$(src)/include/uapi
