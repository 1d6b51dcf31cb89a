# SPDX-License-Identifier: MIT

VERSION := 1.0.0
ARCH ?=
CROSS_COMPILE ?=
O ?= build

ifeq ($(origin CC),default)
CC := $(CROSS_COMPILE)gcc
endif
ifeq ($(origin AR),default)
AR := $(CROSS_COMPILE)ar
endif
PKG_CONFIG ?= $(CROSS_COMPILE)pkg-config

CFLAGS ?= -O2 -g
BASE_CPPFLAGS := -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 -DSYSPROPS_VERSION='"$(VERSION)"' \
	-Iinclude -Iinclude/uapi -Iuser
BASE_CFLAGS := -std=gnu11 -Wall -Wextra -Werror=implicit-function-declaration -fPIC \
	-ffunction-sections -fdata-sections

.PHONY: all user modules clean
.DELETE_ON_ERROR:
all: user

objects = $(patsubst %.c,$(O)/%.o,$(1))

$(O)/%.o: %.c
	@mkdir -p $(@D)
	$(CC) $(BASE_CPPFLAGS) $(CPPFLAGS) $(BASE_CFLAGS) $(CFLAGS) -MMD -MP -c -o $@ $<

include user/lib/build.mk
include $(wildcard user/parse/build.mk user/propd/build.mk user/android/build.mk tools/build.mk)

KDIR ?= /lib/modules/$(shell uname -r)/build
KERNEL_RELEASE = $(shell cut -sd'"' -f2 $(KDIR)/include/generated/utsrelease.h 2>/dev/null)
MODULE_DIR ?= $(O)/modules/$(KERNEL_RELEASE)$(ARCH:%=-%)
MODULE := $(MODULE_DIR)/sysprops.ko
MODULE_SOURCES := $(wildcard kmod/*.[ch] kmod/*.sh)
NO_HEADERS := there are no kernel headers in $(KDIR); install them or set KDIR

# Kbuild has an O of its own, so this command line stays here. KBUILD_FLAGS is for Kbuild's.
MAKEOVERRIDES :=
KBUILD = -C $(KDIR) M=$(abspath $(MODULE_DIR)) $(if $(ARCH),ARCH=$(ARCH)) \
	$(if $(CROSS_COMPILE),CROSS_COMPILE=$(CROSS_COMPILE)) $(KBUILD_FLAGS)

ifeq ($(wildcard $(KDIR)/Makefile),)
all:
	@echo "Built userspace, but not the module: $(NO_HEADERS)." >&2
modules:
	@echo "Cannot build the module: $(NO_HEADERS)." >&2; exit 1
else
all: modules
modules: $(MODULE)
endif

# Before Linux 6.13, Kbuild writes beside a module's sources, so each kernel gets links to them.
$(MODULE): Kbuild $(wildcard include/common/*.h include/uapi/linux/*.h) $(MODULE_SOURCES) \
		$(wildcard $(KDIR)/Module.symvers)
	@mkdir -p $(@D)/kmod
	@find $(@D) -xtype l -delete
	@ln -sfr Kbuild include $(@D)/
	@ln -sfr $(MODULE_SOURCES) $(@D)/kmod/
	$(MAKE) $(KBUILD) modules
	@touch $@

include $(wildcard tests/build.mk dist/install.mk)

clean:
	rm -rf $(O)

-include $(shell find $(O) -name '*.d' 2>/dev/null)
