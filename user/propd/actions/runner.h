/* SPDX-License-Identifier: MIT */
/*
 * Runs a list of commands, one a turn of the loop. The action queue, sys.powerctl and each
 * service's onrestart have a runner of their own, so that none can hold another up.
 */
#ifndef SYSPROPS_ACTIONS_RUNNER_H
#define SYSPROPS_ACTIONS_RUNNER_H

#include <pthread.h>
#include <sys/queue.h>

#include "propd/actions/files.h"
#include "propd/actions/launch.h"
#include "propd/actions/waiter.h"
#include "propd/core/propd.h"

struct runner {
	void (*finished)(struct runner *runner);
	/* May be NULL. A command has ended, or is about to start something that outlives propd. */
	void (*progressed)(struct runner *runner);
	const char *powerctl; /* NULL, or what ${sys.powerctl} gives */
	bool is_onrestart;

	const struct rc_commands *commands; /* NULL while idle */
	size_t position;
	bool begun; /* the command at @position is under way */
	struct strings args; /* its words, expanded */
	struct loop_timer step;

	/* What a command can wait for. */
	struct process child;
	struct waiter service;

	TAILQ_ENTRY(runner) link; /* among those that wait for the same kind of thing */
	uint64_t property_serial;
	struct {
		file_command_fn *work;
		const char *fault;
		pthread_t thread;
		struct loop_source done;
	} worker;
};

void runner_start(struct runner *runner, const struct rc_commands *commands, size_t position);
/* Goes back to waiting for the exec or exec_start at @position, which an earlier propd began. */
void runner_resume(struct runner *runner, const struct rc_commands *commands, size_t position,
		   pid_t pid, uint64_t start_time);
/* Every command ends with this, at once or later. @fault is NULL or is logged. */
void runner_done(struct runner *runner, const char *fault);
/* Returns NULL between commands. */
const struct rc_command *runner_command(const struct runner *runner);
/* Adds a line for the report, if a command is under way. */
void runner_report(const struct runner *runner, const char *title, struct buffer *report);

/* Appends the expansions. Returns false after logging why not. */
bool expand_words(struct strings *expanded, const struct strings *words, const char *powerctl,
		  struct place place);

#endif /* SYSPROPS_ACTIONS_RUNNER_H */
