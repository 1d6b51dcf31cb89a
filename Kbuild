# SPDX-License-Identifier: GPL-2.0

obj-m := sysprops.o

sysprops-y := $(addprefix kmod/, main.o device.o ioctl.o ioctl_change.o usercopy.o peer.o \
	store.o change.o commit.o update.o request.o query.o \
	area.o mapping.o heap.o index.o directory.o table.o \
	rules.o access.o lsm.o audit.o quota.o \
	stream.o watch.o watch_notify.o wait.o ticket.o role.o saver.o server.o)

ccflags-y := -I$(src) -I$(src)/include -I$(src)/include/uapi -I$(obj)/kmod
# The kernel itself was C89 before 5.18.
ccflags-y += $(if $(filter -std=gnu89,$(KBUILD_CFLAGS)),-std=gnu11)

# What this kernel's headers have, for compat.h.
quiet_cmd_probe = PROBE   $@
      cmd_probe = $(CONFIG_SHELL) $(src)/kmod/probe.sh $< $(CC) $(c_flags) >$@

$(obj)/kmod/probed.h: $(src)/kmod/probes.c $(src)/kmod/probe.sh FORCE
	$(call if_changed_dep,probe)

$(addprefix $(obj)/,$(sysprops-y)): $(obj)/kmod/probed.h
targets += kmod/probed.h
