// SPDX-License-Identifier: MIT
/* In the guest, with propd and many.rc: the time for one set to queue and run 3,000 actions, and 300. */

#include <sysprops.h>

#include "lib/measure.h"
#include "util/alloc.h"

#define ROUNDS 3

/* The last action of each count sets the second name. */
static void run_actions(void *count)
{
	uint64_t serial;

	sysprops_serial("bench.many.done", &serial);
	must(sysprops_set("bench.many.go", count), "set");
	must(sysprops_wait("bench.many.done", &serial, 600000), "wait");
}

int main(void)
{
	struct contestant counts[] = {
		{ run_actions, "3000", 1, 0 },
		{ run_actions, "300", 1, 0 },
	};

	measure(counts, ARRAY_SIZE(counts), ROUNDS);
	report("actions_3000", "", counts[0].ns, counts[1].ns, "ns");
	return 0;
}
