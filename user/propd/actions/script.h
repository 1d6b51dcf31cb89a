/* SPDX-License-Identifier: MIT */
/* The rc files in force. */
#ifndef SYSPROPS_ACTIONS_SCRIPT_H
#define SYSPROPS_ACTIONS_SCRIPT_H

#include "parse/rc/rc.h"
#include "propd/core/propd.h"

/* What propd knows of one action. */
struct action {
	const struct rc_action *rc;
	/* A hash of its text, by which the record names it: the files may be edited meanwhile. */
	uint64_t id;

	/* The rest is the queue's. */
	unsigned int runs;
	uint64_t ran_ms; /* when the last began */
	unsigned int queued;
	bool looping; /* its last run was deep in a chain */
	bool told_of_dialect;
	uint64_t rested_ms; /* when it may next run, if it goes on looping */
	uint64_t flood_quiet_ms;
	uint64_t loop_quiet_ms;
};

/* One reading of the files. Whoever points into it across turns of the loop holds it. */
struct script;

/* Returns it held. */
struct script *script_read(const struct config *config, struct diag *diag);
/* Returns @script, or with NULL the one in force. */
struct script *script_hold(struct script *script);
void script_release(struct script *script);
/* Puts it in force, and takes over the caller's hold. */
void script_install(struct script *script);
/* Does it say anything other than the one in force? */
bool script_differs(const struct script *script);

/* These are about the one in force. */
const struct rc_script *script_rc(void);
/* @position is among script_rc()'s actions. */
struct action *script_action(size_t position);
/* Returns NULL if the files no longer have it. */
struct action *script_find(uint64_t id);
uint64_t script_hash_commands(const struct rc_commands *commands);

#endif /* SYSPROPS_ACTIONS_SCRIPT_H */
