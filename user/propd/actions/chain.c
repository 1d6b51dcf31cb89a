// SPDX-License-Identifier: MIT
#include "propd/actions/chain.h"

#include <limits.h>
#include <unistd.h>

#include "propd/core/loop.h"

/* A service's change of state, or a set by its process, comes a little after the action. */
#define AFTERMATH_MS 1000

struct cause {
	unsigned int depth; /* of its effects */
	bool active;
	uint64_t until_ms;
};

/*
 * A set by propd is put down to the latest action. The setter of any other has often exited by the
 * time we hear of it, so it is put down to the latest action that started a process.
 */
static struct cause action, process;

void chain_enter(unsigned int depth)
{
	action = (struct cause){ .depth = depth + (depth < UINT_MAX), .active = true };
}

static void end(struct cause *cause)
{
	if (cause->active)
		cause->until_ms = loop_now_ms() + AFTERMATH_MS;
	cause->active = false;
}

void chain_leave(void)
{
	end(&action);
	end(&process);
}

void chain_note_process(void)
{
	if (action.active || loop_now_ms() < action.until_ms)
		process = action;
}

unsigned int chain_depth(pid_t pid)
{
	const struct cause *cause = pid == getpid() ? &action : &process;

	return cause->active || loop_now_ms() < cause->until_ms ? cause->depth : 0;
}
