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
BASE_CFLAGS := -std=gnu11 -Wall -Wextra -fPIC -ffunction-sections -fdata-sections

.PHONY: all user clean
all: user

objects = $(patsubst %.c,$(O)/%.o,$(1))

$(O)/%.o: %.c
	@mkdir -p $(@D)
	$(CC) $(BASE_CPPFLAGS) $(CPPFLAGS) $(BASE_CFLAGS) $(CFLAGS) -MMD -MP -c -o $@ $<

include user/lib/build.mk
include $(wildcard user/parse/build.mk user/propd/build.mk tools/build.mk)

clean:
	rm -rf $(O)

-include $(shell find $(O) -name '*.d' 2>/dev/null)
