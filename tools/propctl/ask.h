/* SPDX-License-Identifier: MIT */
/* Gives propd one of the administrator's commands. user/propd/core/asks.h has the protocol. */
#ifndef TOOLS_ASK_H
#define TOOLS_ASK_H

#include <stdbool.h>
#include <stdint.h>

#include "util/buffer.h"

/*
 * Appends propd's whole answer. Returns 0 or a negative error, whose cause is then in @answer if
 * propd gave one. @argument may be NULL.
 */
int propctl_ask(const char *verb, const char *argument, uint32_t timeout_ms, struct buffer *answer);

/* Likewise, but returns false after printing "cannot @purpose" and the cause. */
bool propctl_ask_or_fail(const char *purpose, const char *verb, const char *argument,
			 uint32_t timeout_ms, struct buffer *answer);

/* Asks, and prints the answer, or after "cannot @purpose" the cause. Returns the exit status. */
int propctl_ask_and_print(const char *verb, const char *argument, uint32_t timeout_ms,
			  const char *purpose);

#endif /* TOOLS_ASK_H */
