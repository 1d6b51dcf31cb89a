# SPDX-License-Identifier: MIT

UNIT_TESTS := $(call programs,tests/unit/*_test.c)

$(O)/tests/unit/libshared.a: $(call objects,$(wildcard tests/unit/lib/*.c))

$(UNIT_TESTS): TEST_LIBS += -lcmocka
$(O)/tests/unit/saved_test: TEST_LIBS += -Wl,--wrap=calloc
$(UNIT_TESTS): %: %.o $(O)/tests/unit/libshared.a $(HOST_TEST_ARCHIVES)
	$(link_test)
