/* SPDX-License-Identifier: MIT */
/* A live account of causes and commands, for "propctl trace". */
#ifndef SYSPROPS_ACTIONS_TRACE_H
#define SYSPROPS_ACTIONS_TRACE_H

#include <stdint.h>

#include "parse/rc/rc.h"

/* Each adds a line, if somebody is listening. As with the log, never pass a value. */
__printf(1, 2) void trace(const char *format, ...);
/* @failing is NULL, or the condition that does not hold. */
void trace_action(const char *verb, const struct rc_action *action,
		  const struct rc_condition *failing);
void trace_command(const struct rc_command *command);

/*
 * Answers with the cursor to ask with next, on a line of its own, and the lines since @cursor. With
 * none to give, it waits a little.
 */
void trace_ask(uint64_t serial, const char *cursor);

#endif /* SYSPROPS_ACTIONS_TRACE_H */
