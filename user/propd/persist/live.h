/* SPDX-License-Identifier: MIT */
/* What the module holds, as loading needs to know it. */
#ifndef SYSPROPS_PERSIST_LIVE_H
#define SYSPROPS_PERSIST_LIVE_H

#include <sysprops.h>

struct live_state {
	enum sysprops_origin origin;
	bool unsaved;
};

struct live_state live_state(const char *name);

/* Whether loading @value would change nothing, and only run triggers for no reason. */
bool live_has_saved(const char *name, const char *value);

static inline struct sysprops_change live_saved_change(const char *name, const char *value,
						       const char *directory)
{
	return (struct sysprops_change){
		.name = name,
		.value = value,
		.note = directory,
		.flags = SYSPROPS_CHANGE_SAVED,
	};
}

#endif /* SYSPROPS_PERSIST_LIVE_H */
