/* SPDX-License-Identifier: MIT */
/* Everything that a test of the module or the library starts from. */
#ifndef SELFTESTS_COMMON_H
#define SELFTESTS_COMMON_H

#include <fcntl.h>
#include <signal.h>
#include <sys/ioctl.h>

#include "kselftest_harness.h"

#include "actors.h"
#include "kernel_log.h"
#include "raw.h"
#include "rule_set.h"
#include "store.h"
#include "support.h"

/* The call fails with exactly @error, and leaves the store as it was. */
#define EXPECT_REFUSED(error, call)                \
	do {                                       \
		uint64_t before = store_digest();  \
		EXPECT_EQ(-(error), call);         \
		EXPECT_EQ(before, store_digest()); \
	} while (0)

#define EXPECT_VALUE(name, value) EXPECT_STREQ(value, value_of(name))

/* The next event of @stream, which is left in @event, is this one. */
#define EXPECT_EVENT(stream, event, wanted_type, wanted_name, wanted_value)     \
	do {                                                                    \
		ASSERT_EQ(0, sysprops_stream_next(stream, event, PATIENCE_MS)); \
		EXPECT_EQ(SYSPROPS_EVENT_##wanted_type, (int)(event)->type);    \
		EXPECT_STREQ(wanted_name, (event)->name);                       \
		EXPECT_STREQ(wanted_value, (event)->value);                     \
	} while (0)

#define EXPECT_NO_EVENT(stream) \
	EXPECT_EQ(-ETIMEDOUT, sysprops_stream_next(stream, &(struct sysprops_event){}, 0))

#endif /* SELFTESTS_COMMON_H */
