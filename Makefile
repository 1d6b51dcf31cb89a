# SPDX-License-Identifier: MIT

VERSION := 1.1.0
O ?= build

# Yocto names the kernel's build directory in O, as it would to Kbuild.
ifneq ($(and $(KERNEL_SRC),$(wildcard $(O)/include/generated/utsrelease.h)),)
KBUILD_OUTPUT := $(O)
override O := build
endif

.PHONY: all user clean
.DELETE_ON_ERROR:
all: user

include dist/settings.mk

BASE_CPPFLAGS := -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 -DSYSPROPS_VERSION='"$(VERSION)"' \
	-Iinclude -Iinclude/uapi -Iuser
BASE_CFLAGS := -std=gnu11 -Wall -Wextra -Werror=implicit-function-declaration -fPIC \
	-ffunction-sections -fdata-sections

include dist/switches.mk

objects = $(patsubst %.c,$(O)/%.o,$(1))

# The dependency files say $(O), so that they hold however the directory is spelt the next time.
$(O)/%.o: %.c $(O)/settings/checked
	@mkdir -p $(@D)
	$(CC) $(BASE_CPPFLAGS) $(CPPFLAGS) $(BASE_CFLAGS) $(CFLAGS) -MMD -MP -MT '$$(O)/$*.o' -c -o $@ $<

# After a SMALL build the program's name is a link, which the linker would follow.
define link_program
@mkdir -p $(@D)
@rm -f $@
$(CC) $(CFLAGS) $(PROGRAM_LDFLAGS) $(LDFLAGS) -o $@ $(filter %.o,$^) $(filter %.a,$^) $(PROGRAM_LIBS)
endef

include user/lib/build.mk user/parse/build.mk user/propd/build.mk user/android/build.mk
include tools/build.mk kmod/build.mk Documentation/build.mk
include $(wildcard tests/build.mk) dist/install.mk

clean:
	rm -rf $(O)

-include $(shell find $(addprefix $(O)/,user tools tests kmod) -name '*.d' 2>/dev/null)
