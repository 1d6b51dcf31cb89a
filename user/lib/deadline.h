/* SPDX-License-Identifier: MIT */
/* A time-out that several sleeps share. */
#ifndef SYSPROPS_LIB_DEADLINE_H
#define SYSPROPS_LIB_DEADLINE_H

#include <stdint.h>
#include <time.h>

#define NS_PER_MS 1000000
#define NS_PER_SECOND 1000000000
#define SYSPROPS_NO_DEADLINE INT64_MAX

static inline int64_t sysprops_now(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return (int64_t)now.tv_sec * NS_PER_SECOND + now.tv_nsec;
}

static inline int64_t sysprops_deadline(int64_t timeout_ms)
{
	if (timeout_ms < 0 || timeout_ms > INT64_MAX / 2 / NS_PER_MS)
		return SYSPROPS_NO_DEADLINE;
	return timeout_ms ? sysprops_now() + timeout_ms * NS_PER_MS : 0;
}

/* Rounded up, so that no sleep ends early; -1 if there is no deadline. */
static inline int64_t sysprops_ms_left(int64_t deadline)
{
	int64_t left;

	if (deadline == SYSPROPS_NO_DEADLINE)
		return -1;
	left = deadline ? deadline - sysprops_now() : 0;
	return left > 0 ? (left + NS_PER_MS - 1) / NS_PER_MS : 0;
}

#endif /* SYSPROPS_LIB_DEADLINE_H */
