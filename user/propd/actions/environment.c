// SPDX-License-Identifier: MIT
#include "propd/actions/environment.h"

#include <string.h>

#include "propd/core/state.h"

#define STATE_NAME "environment"
#define DEFAULT_PATH "/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin"

static struct strings exported;

void environment_put(struct strings *environment, char *assignment)
{
	size_t len = strcspn(assignment, "=") + 1;

	array_for_each(old, environment) {
		if (!strncmp(*old, assignment, len)) {
			free(*old);
			*old = assignment;
			return;
		}
	}
	strings_take(environment, assignment);
}

void environment_start(void)
{
	struct buffer saved = {};

	if (state_read(STATE_NAME, &saved) == STATE_CURRENT)
		for (size_t at = 0; at < saved.len; at += strlen(saved.data + at) + 1)
			strings_add(&exported, saved.data + at);
	buffer_free(&saved);
}

void environment_export(const char *name, const char *value)
{
	struct buffer saved = {};

	environment_put(&exported, xasprintf("%s=%s", name, value));
	array_for_each(assignment, &exported)
		buffer_add(&saved, *assignment, strlen(*assignment) + 1);
	state_write(STATE_NAME, &saved);
	buffer_free(&saved);
}

void environment_copy(struct strings *environment)
{
	strings_add(environment, "PATH=" DEFAULT_PATH);
	strings_take(environment, xasprintf("SYSPROPS_DEVICE=%s", sysprops_device()));
	array_for_each(assignment, &exported)
		environment_put(environment, xstrdup(*assignment));
}
