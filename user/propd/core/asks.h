/* SPDX-License-Identifier: MIT */
/*
 * The administrator's commands: "VERB" or "VERB ARGUMENT", answered with text of any length.
 *
 * A reply holds little, so an answer goes in pages. The last one is '.' and text. Each other one is
 * '+', a number, a space and text, and "more NUMBER" asks for the next. A short refusal needs no
 * page: events_answer() will do.
 */
#ifndef SYSPROPS_CORE_ASKS_H
#define SYSPROPS_CORE_ASKS_H

#include "propd/core/propd.h"

struct ask {
	const char *verb;
	/* @argument is "" if there is none, and lasts for the call. */
	void (*serve)(uint64_t serial, const char *argument);
};

/* Hands the event to its row of @table. */
void asks_serve(const struct ask *table, size_t count, const struct sysprops_event *event);
/* Ends a command, now or later, and empties @text. @error is 0 or an errno. */
void asks_answer(uint64_t serial, int error, struct buffer *text);

#endif /* SYSPROPS_CORE_ASKS_H */
