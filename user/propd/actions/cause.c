// SPDX-License-Identifier: MIT
#include "propd/actions/cause.h"

#include <unistd.h>

#include "propd/actions/script.h"

/* A session outlasts the program that we know of, so the latest are kept, running or not. */
#define SESSIONS 256

struct own_set {
	uint64_t serial;
	unsigned int depth;
};

static struct {
	struct {
		pid_t id;
		unsigned int depth;
	} sessions[SESSIONS];
	unsigned int next;
	/* For each name with a trigger, propd's latest struct own_set. */
	struct map own_sets;
} causes;

void cause_note_session(pid_t session, unsigned int depth)
{
	causes.sessions[causes.next].id = session;
	causes.sessions[causes.next].depth = depth;
	causes.next = (causes.next + 1) % SESSIONS;
}

static unsigned int depth_of(pid_t session)
{
	for (unsigned int age = 1; age <= SESSIONS; age++) {
		unsigned int at = (causes.next + SESSIONS - age) % SESSIONS;

		if (causes.sessions[at].id == session)
			return causes.sessions[at].depth;
	}
	return 0;
}

int cause_set(const char *name, const char *value, unsigned int depth)
{
	/* The saver may be waiting for a mount that a later command makes. */
	struct sysprops_change change = { name, value, .flags = SYSPROPS_CHANGE_NO_SYNC };
	int error = sysprops_apply(&change, NULL);
	struct own_set *set;

	if (error || !map_get(&script_rc()->by_property, name))
		return error;
	set = xcalloc(1, sizeof(*set));
	sysprops_serial(name, &set->serial);
	set->depth = depth;
	free(map_put(&causes.own_sets, name, set));
	return 0;
}

unsigned int cause_of_change(const struct sysprops_event *event)
{
	const struct own_set *set = map_get(&causes.own_sets, event->name);

	return set && set->serial == event->serial ? set->depth : depth_of((pid_t)event->pid);
}

/* The caller is waiting for the answer, so it is there to be asked about. */
unsigned int cause_of_request(const struct sysprops_event *event)
{
	return event->pid ? depth_of(getsid((pid_t)event->pid)) : 0;
}
