# SPDX-License-Identifier: MIT

FUZZERS := $(call programs,tests/fuzz/*_fuzz.c)

$(O)/tests/fuzz/libshared.a: $(call objects,$(wildcard tests/fuzz/lib/*.c))

$(FUZZERS): TEST_LIBS += -fsanitize=fuzzer
$(FUZZERS): %: %.o $(O)/tests/fuzz/libshared.a $(HOST_TEST_ARCHIVES)
	$(link_test)
