// SPDX-License-Identifier: MIT
#include "propd/persist/live.h"

#include <string.h>

struct live_state live_state(const char *name)
{
	struct sysprops_explanation explanation;

	if (sysprops_explain(name, &explanation, sizeof(explanation)))
		return (struct live_state){ SYSPROPS_ORIGIN_NONE, false };
	return (struct live_state){ explanation.origin, explanation.unsaved };
}

bool live_has_saved(const char *name, const char *value)
{
	char live[SYSPROPS_VALUE_SIZE];

	return sysprops_get(name, live, sizeof(live), NULL) >= 0 && !strcmp(live, value) &&
	       live_state(name).origin >= SYSPROPS_ORIGIN_SAVED;
}
