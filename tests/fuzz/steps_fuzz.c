// SPDX-License-Identifier: MIT
#include <common/syntax.h>
#include "lib/text_target.h"
#include "parse/props/steps.h"

/* Each step is legal, and is taken once. */
static void parse(struct text *text, struct diag *diag)
{
	struct steps steps = {};
	size_t count;

	steps_take(&steps, text, diag);
	array_for_each(step, &steps) {
		require(!sysprops_check_name(step->name, strlen(step->name)));
		require(!step->value == (step->kind != STEP_EXPECT));
		require(!step->value || !sysprops_check_value(step->value, strlen(step->value)));
	}
	count = steps.count;
	steps_take(&steps, text, diag);
	require(steps.count == count);
	steps_free(&steps);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	return fuzz_text(data, size, parse);
}
