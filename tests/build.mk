# SPDX-License-Identifier: MIT

# The scripts fetch what they need, then call make again for the programs below.
.PHONY: run test test-all lint
run:
	@O=$(O) tests/vm/tour
test test-all:
	@O=$(O) tests/suite $@
lint:
	@O=$(O) tests/lint $(F)

STAGES := unit fuzz selftests scenarios coverage
.PHONY: $(STAGES)
$(STAGES):
	@O=$(O) tests/suite $@
test-%:
	@O=$(O) tests/suite $*

programs = $(patsubst %.c,$(O)/%,$(wildcard $(1)))

# All of propd and the tools but their main(), so that a test can call any part.
INTERNAL_SOURCES := $(filter-out %/main.c,\
	$(call sources,user/propd/*.c user/propd/*/*.c tools/*/*.c))
INTERNAL_STATIC := $(O)/tests/libinternal.a

$(call objects,$(INTERNAL_SOURCES)): $(SWITCHES)
$(INTERNAL_STATIC): $(call objects,$(INTERNAL_SOURCES))
	@mkdir -p $(@D)
	rm -f $@
	$(AR) rcs $@ $^

# Each kind of test shares the code in its lib/ directory.
$(O)/tests/%/libshared.a:
	@mkdir -p $(@D)
	rm -f $@
	$(AR) rcs $@ $^

HOST_TEST_ARCHIVES := $(INTERNAL_STATIC) $(PARSE_STATIC) $(LIB_STATIC)
link_test = $(CC) $(CFLAGS) $(LDFLAGS) -Wl,--gc-sections -Wl,--as-needed -pthread -o $@ \
	$(filter %.o,$^) $(filter %.a,$^) $(TEST_LIBS) $(PARSE_LIBS) $(SELINUX_LIBS) $(SYSTEMD_LIBS) -lm

include $(wildcard tests/*/build.mk)

# For clang-tidy.
.PHONY: print-flags
print-flags:
	@printf '%s\n' $(BASE_CPPFLAGS) $(CPPFLAGS) $(BASE_CFLAGS)
