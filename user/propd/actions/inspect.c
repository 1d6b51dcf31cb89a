// SPDX-License-Identifier: MIT
#include "propd/actions/inspect.h"

#include <inttypes.h>
#include <string.h>

#include "parse/rc/match.h"
#include "propd/actions/script.h"
#include "propd/core/asks.h"
#include "propd/core/loop.h"
#include "propd/core/record.h"
#include "util/escape.h"

/* "SERIAL FILE:LINE", for each name that setprop has set. */
#define ORIGIN_RECORD "origin/"
/* A name can be made of values, so there could be no end to them. */
#define ORIGINS_MAX 4096

void inspect_note_set(const char *name, struct place place)
{
	static unsigned int added;
	uint64_t serial;

	if (sysprops_serial(name, &serial))
		return;
	if (!record_get(ORIGIN_RECORD, name)) {
		if (added == ORIGINS_MAX)
			return;
		added++;
	}
	record_put(ORIGIN_RECORD, name, "%" PRIu64 " %s:%u", serial, place.file, place.line);
}

void inspect_ask_origin(uint64_t serial, const char *name)
{
	struct buffer text = {};
	uint64_t noted, now;

	if (record_get_numbers(ORIGIN_RECORD, name, &noted, 1) && !sysprops_serial(name, &now) &&
	    now == noted) {
		const char *place = strchr(record_get(ORIGIN_RECORD, name), ' ') + 1;

		escape_controls(&text, place, strlen(place));
	}
	asks_answer(serial, 0, &text);
}

void inspect_ask_triggers(uint64_t serial, const char *argument)
{
	struct buffer list = {};

	(void)argument;
	for (size_t i = 0; i < script_rc()->actions.count; i++) {
		const struct action *action = script_action(i);
		struct place place = action->rc->place;

		buffer_printf(&list, "%u\t%" PRIu64 "\t%u\t", action->runs,
			      loop_now_ms() - action->ran_ms, place.line);
		escape_controls(&list, place.file, strlen(place.file));
		buffer_add_char(&list, '\t');
		rc_format_triggers(&list, action->rc);
		buffer_add_char(&list, '\n');
	}
	asks_answer(serial, 0, &list);
}
