/* SPDX-License-Identifier: MIT */
/*
 * Runs a list of commands, one a turn of the loop. The action queue, sys.powerctl and each
 * service's onrestart have a runner of their own, so that none can hold another up.
 */
#ifndef SYSPROPS_ACTIONS_RUNNER_H
#define SYSPROPS_ACTIONS_RUNNER_H

#include "propd/actions/script.h"
#include "propd/actions/waiter.h"
#include "propd/core/feed.h"
#include "propd/core/process.h"
#include "propd/core/work.h"

#define RUNNER_RECORD "runner/"

struct runner {
	/* As in "action queue": for the report, and its key in the restart record. */
	const char *name;
	void (*finished)(struct runner *runner);
	const char *powerctl; /* NULL, or what ${sys.powerctl} gives */
	bool is_onrestart;
	/* Have the saved values written out before the next command. */
	bool flush_due;

	const struct rc_commands *commands; /* NULL while idle */
	struct script *script; /* which they are in; held */
	uint64_t id; /* of @commands */
	unsigned int depth; /* of what they cause */
	size_t position;
	bool begun; /* the command at @position is under way */
	struct strings args; /* its words, expanded */
	uint64_t mark;
	struct loop_timer step;
	struct loop_timer patience;
	struct list link;

	/* What a command can wait for. */
	unsigned int flushes;
	bool flushing;
	struct process child;
	struct waiter waiter;
	struct feed feed;
	struct lane lane;
	struct work work;
	const char *work_fault;
	int ends[2]; /* of a write or copy: the source or -1, and the target */
};

/* How one command is done. @args are its operands, expanded. */
struct command {
	/* One of these three. The first two return NULL or a static cause. */
	const char *(*at_once)(const struct runner *runner, char *const *args);
	const char *(*on_thread)(char *const *args);
	/* Ends in runner_done(), at once or later. */
	void (*begin)(struct runner *runner, char *const *args);

	/*
	 * A command that was under way when propd ended is run again, unless it has one of these.
	 * @mark measures something that it changes, so as to tell whether it got that far.
	 */
	void (*resume)(struct runner *runner);
	uint64_t (*mark)(char *const *args);
};

/* Adopts the rows of @table that are filled. It must last. */
void runner_add_commands(const struct command table[static RC_OP_COUNT]);

void runner_start(struct runner *runner, const struct rc_commands *commands, uint64_t id,
		  unsigned int depth);
/* Returns the id of what an earlier propd left unfinished, or 0. */
uint64_t runner_unfinished(const struct runner *runner);
/* Carries that on, or with NULL drops it. */
void runner_resume(struct runner *runner, const struct rc_commands *commands);
/* @fault is NULL or is logged. */
void runner_done(struct runner *runner, const char *fault);
/* For a resume: the command had no effect yet, and is run afresh. */
void runner_again(struct runner *runner);
/* For a command that makes its child later than it begins. */
void runner_save(const struct runner *runner);

/* Returns NULL between commands. */
const struct rc_command *runner_command(const struct runner *runner);
char *const *runner_operands(const struct runner *runner);

/* Adds a line for each command that is under way. */
void runners_report(struct buffer *report);
/* Gives commands on threads a moment to end, so that the next propd need not repeat them. */
void runners_stop(void);

/* Shows the command as written, so that no value reaches the log. */
void log_command_fault(const struct rc_command *command, const char *fault);
/* Appends the expansions. Returns false after logging why not. */
bool expand_words(struct strings *expanded, const struct strings *words, const char *powerctl,
		  struct place place);

#endif /* SYSPROPS_ACTIONS_RUNNER_H */
