/* SPDX-License-Identifier: MIT */
/* Which actions a set or an event runs. Values come from the caller, never from a device. */
#ifndef SYSPROPS_PARSE_RC_MATCH_H
#define SYSPROPS_PARSE_RC_MATCH_H

#include "parse/rc/rc.h"

/* Never returns NULL. */
const struct rc_positions *rc_actions_on_event(const struct rc_script *script, const char *event);

const struct rc_condition *rc_find_condition(const struct rc_action *action, const char *name);

/* Does a set to @value, or with NULL a delete, meet the condition on that same property? */
bool rc_change_meets(const struct rc_condition *condition, const char *value);
/* Returns the first condition that does not hold, but for @met, which may be NULL; or NULL. */
const struct rc_condition *rc_failing_condition(const struct rc_action *action,
						const struct rc_condition *met,
						expand_lookup_fn *lookup, void *cookie);

/*
 * Each appends the actions that would run, in order. A set of sys.powerctl includes its events. With
 * a NULL @lookup, conditions on other properties are left for the caller to judge later.
 */
void rc_match_event(const struct rc_script *script, const char *event, expand_lookup_fn *lookup,
		    void *cookie, struct rc_positions *matches);
void rc_match_set(const struct rc_script *script, const char *name, const char *value,
		  expand_lookup_fn *lookup, void *cookie, struct rc_positions *matches);

/* Returns "reboot" or "shutdown" for a value of sys.powerctl, or NULL if it is neither. */
const char *rc_power_verb(const char *value);

/* These write what the parser would read back the same: one line with no newline, unexpanded. */
void rc_format_condition(struct buffer *out, const struct rc_condition *condition);
void rc_format_triggers(struct buffer *out, const struct rc_action *action);
void rc_format_command(struct buffer *out, const struct rc_command *command);
/* Writes each action whole, under a comment with its file and line. */
void rc_format_actions(struct buffer *out, const struct rc_script *script,
		       const struct rc_positions *positions);

#endif /* SYSPROPS_PARSE_RC_MATCH_H */
