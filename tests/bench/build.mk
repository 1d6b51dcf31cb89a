# SPDX-License-Identifier: MIT

BENCH_PROGRAMS := $(call programs,tests/bench/*.c)

.PHONY: bench bench-programs
bench:
	@O=$(O) tests/bench/run
bench-programs: $(BENCH_PROGRAMS)

$(O)/tests/bench/libshared.a: $(call objects,$(wildcard tests/bench/lib/*.c))

$(BENCH_PROGRAMS): %: %.o $(O)/tests/bench/libshared.a $(PARSE_STATIC) $(LIB_STATIC)
	$(link_test)
