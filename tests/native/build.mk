# SPDX-License-Identifier: MIT

NATIVE_OBJECTS := $(call objects,tests/native/native.c \
	$(addprefix kmod/,area.c heap.c index.c directory.c table.c))

# kernel.h stands in for all of these, so each is an empty file.
NATIVE_HEADERS := $(patsubst %,$(O)/tests/native/linux/%.h,atomic bitmap fs list log2 mm random \
	rbtree sched sizes slab spinlock time64 uidgid vmalloc)

$(NATIVE_HEADERS):
	@mkdir -p $(@D)
	@touch $@

$(NATIVE_OBJECTS): $(NATIVE_HEADERS)
$(NATIVE_OBJECTS): BASE_CPPFLAGS += -I$(O)/tests/native -include tests/native/kernel.h
$(NATIVE_OBJECTS): BASE_CFLAGS += -fno-strict-aliasing -Wno-sign-compare

$(patsubst %,$(O)/tests/unit/%_test,handle race table): $(NATIVE_OBJECTS)
$(O)/tests/bench/hostile: $(NATIVE_OBJECTS)
