// SPDX-License-Identifier: MIT
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "actors.h"
#include "faults.h"
#include "support.h"

#define FAIL_NTH "/proc/self/fail-nth"
#define MAKE_IT_FAIL "/proc/self/make-it-fail"

static int write_unharmed(const char *path, const char *value)
{
	return write_file(MAKE_IT_FAIL, "0") ?: write_file(path, value);
}

int configure_faults(const char *setting, const char *value)
{
	const char *path = format("/sys/kernel/debug/%s", setting);

	return geteuid() ? by_root(write_unharmed, path, value) : write_file(path, value);
}

bool can_inject(void)
{
	static const char *const zeroed[] = {
		"failslab/ignore-gfp-wait",
		"failslab/verbose",
		"failslab/times",
		"fail_page_alloc/ignore-gfp-wait",
		"fail_page_alloc/ignore-gfp-highmem",
		"fail_page_alloc/min-order",
		"fail_page_alloc/verbose",
		"fail_usercopy/verbose",
	};

	if (access(FAIL_NTH, F_OK))
		return false;
	for (size_t i = 0; i < sizeof(zeroed) / sizeof(zeroed[0]); i++)
		must(!configure_faults(zeroed[i], "0"));
	/* While fail-nth is 0 and "times" is not, each slab allocation of this test fails. */
	must(!configure_faults("failslab/task-filter", "1") &&
	     !configure_faults("failslab/probability", "100"));
	must(!write_file(MAKE_IT_FAIL, "1"));
	return true;
}

/* The write can be the call that fails. */
static void count_down(int fail_nth, int from)
{
	char text[16];
	int len = sprintf(text, "%d", from);

	while (pwrite(fail_nth, text, len, 0) != len)
		continue;
}

int with_faults(int nth, int more, int (*action)(void), int *left)
{
	int fail_nth = open(FAIL_NTH, O_RDWR);
	char text[16] = "";
	int result;

	count_down(fail_nth, NEVER);
	must(!more || !configure_faults("failslab/times", format("%d", more)));
	count_down(fail_nth, nth);
	result = action();

	*left = pread(fail_nth, text, sizeof(text) - 1, 0) < 0 ? 1 : atoi(text);
	count_down(fail_nth, NEVER);
	must(!more || !configure_faults("failslab/times", "0"));
	count_down(fail_nth, 0);
	close(fail_nth);
	return result;
}
