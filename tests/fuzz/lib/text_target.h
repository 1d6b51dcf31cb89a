/* SPDX-License-Identifier: MIT */
/* The entry point of each fuzz target whose input is a text file. */
#ifndef SYSPROPS_TESTS_FUZZ_LIB_TEXT_TARGET_H
#define SYSPROPS_TESTS_FUZZ_LIB_TEXT_TARGET_H

#include <stdint.h>

#include "parse/text.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* Decodes the input and passes it to @parse. Any message with a control character aborts. */
int fuzz_text(const uint8_t *data, size_t size,
	      void (*parse)(struct text *text, struct diag *diag));

#define require(condition) ((condition) ? (void)0 : abort())

#endif /* SYSPROPS_TESTS_FUZZ_LIB_TEXT_TARGET_H */
