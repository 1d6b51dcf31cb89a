# SPDX-License-Identifier: MIT

SELFTESTS := $(call programs,tests/selftests/*_test.c)
SELFTEST_HELPERS := $(call programs,tests/selftests/helpers/*.c)

# tests/vm/run names the tests that it wants, and the directory of the kernel's harness.
.PHONY: guest-tests
guest-tests: $(SELFTEST_HELPERS) $(filter $(GUEST_TESTS:%=$(O)/tests/selftests/%),$(SELFTESTS))

$(O)/tests/selftests/%.o: BASE_CPPFLAGS += -isystem $(KSELFTEST_DIR)
# To optimise the harness's assertions takes longer than to run them. A change is written
# as its first fields.
$(O)/tests/selftests/%_test.o: override CFLAGS += -O0 -Wno-missing-field-initializers
$(O)/tests/selftests/libshared.a: $(call objects,$(wildcard tests/selftests/lib/*.c))

$(SELFTESTS) $(SELFTEST_HELPERS): %: %.o $(O)/tests/selftests/libshared.a $(PARSE_STATIC) \
		$(LIB_STATIC)
	$(link_test)
