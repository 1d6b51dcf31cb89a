# SPDX-License-Identifier: MIT

ANDROID_SOURCES := $(wildcard user/android/*.c user/android/*/*.c) \
	$(addprefix user/propd/core/,log.c loop.c work.c)
PROPD_ANDROID := $(O)/bin/propd-android

ifeq ($(WITH_ANDROID),1)
user: $(PROPD_ANDROID)
endif

# Before 2.34, glibc has timer_create() in librt.
$(PROPD_ANDROID): $(call objects,$(ANDROID_SOURCES)) $(PARSE_STATIC) $(LIB_STATIC)
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) $(PROGRAM_LDFLAGS) $(LDFLAGS) -pthread -o $@ $^ -lrt
