/* SPDX-License-Identifier: MIT */
/* What the tests of the parsers share. */
#ifndef SYSPROPS_TESTS_UNIT_LIB_PARSING_H
#define SYSPROPS_TESTS_UNIT_LIB_PARSING_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "parse/props/props.h"

/* Collects messages until assert_messages() checks and clears them. */
extern struct diag parsing_diag;
void assert_messages(const char *expected);

/* Returns @string as a file named "f", valid until the next call. */
struct text *text_of(const char *string);

/* Checks for exactly these "name=value" lines, in sorted order, and frees @props. */
void assert_props(struct props *props, const char *expected);

/* A cmocka set-up and tear-down, between which the current directory is a new one. */
int enter_scratch(void **state);
int leave_scratch(void **state);
#define scratch_test(test) cmocka_unit_test_setup_teardown(test, enter_scratch, leave_scratch)
/* Makes the directories above @path too. */
void put_file(const char *path, const char *contents);

#endif /* SYSPROPS_TESTS_UNIT_LIB_PARSING_H */
