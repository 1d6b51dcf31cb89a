// SPDX-License-Identifier: MIT
/* Fails each allocation in turn as the module loads. Only the debug kernel can. */
#include "lib/common.h"
#include "lib/faults.h"

static const char *parameters;

static int load(void)
{
	return load_module(parameters);
}

static int chances_in_loading(const char *with)
{
	int left;

	parameters = with;
	with_faults(NEVER, 0, load, &left);
	no_store();
	return NEVER - left;
}

/* Returns how many loads failed cleanly, or the negated number of the first that did not. */
static int sweep_loading(int more)
{
	int first, clean = 0, left = 0;

	no_store();
	chances_in_loading("");
	/* The module's own part begins about where it finds a bad parameter. */
	first = chances_in_loading("max_properties=0") - 40;
	parameters = "devices=" SYSPROPS_DEVICE_NAME ",second";
	for (int nth = first; !left; nth++) {
		int result = with_faults(nth, more, load, &left);

		if (!result)
			no_store();
		else if (result == -ENOMEM && access(DEVICE, F_OK))
			clean++;
		else
			return -nth;
	}
	return clean;
}

TEST(a_load_that_fails_leaves_nothing)
{
	if (!can_inject())
		SKIP(return, NO_INJECTION);
	EXPECT_LT(30, sweep_loading(4));
}

/* How many pages a load takes varies, so the sweep above can step over an allocation. */
TEST(likewise_counting_slab_allocations_alone)
{
	if (!can_inject())
		SKIP(return, NO_INJECTION);
	ASSERT_EQ(0, configure_faults("fail_page_alloc/min-order", "10"));
	EXPECT_LT(30, sweep_loading(0));
}

TEST_HARNESS_MAIN
