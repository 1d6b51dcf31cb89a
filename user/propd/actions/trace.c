// SPDX-License-Identifier: MIT
#include "propd/actions/trace.h"

#include <inttypes.h>
#include <string.h>

#include "parse/rc/match.h"
#include "propd/core/asks.h"
#include "propd/core/loop.h"
#include "util/escape.h"

#define KEPT_MAX (256 << 10)
/* Lines gather for the first of these. A listener is answered by the second, and gone by the third. */
#define GATHER_MS 20
#define POLL_MS 2000
#define LINGER_MS 10000

struct listener {
	uint64_t serial;
	uint64_t cursor;
};

static struct {
	struct buffer lines;
	uint64_t start; /* the cursor of the first of them */
	struct {
		ARRAY_OF(struct listener);
	} listeners;
	struct loop_timer answer;
	struct loop_timer linger; /* runs while lines are wanted */
} account;

static bool is_wanted(void)
{
	return loop_timer_is_running(&account.linger);
}

static void forget_lines(struct loop_timer *unused)
{
	(void)unused;
	account.start += account.lines.len;
	buffer_free(&account.lines);
}

static void answer_within(uint64_t ms)
{
	if (!loop_timer_is_running(&account.answer) ||
	    account.answer.deadline_ms > loop_now_ms() + ms)
		loop_timer_start(&account.answer, ms);
}

void trace(const char *format, ...)
{
	uint64_t now;
	va_list args;
	char *text;

	if (!is_wanted())
		return;
	va_start(args, format);
	text = xvasprintf(format, args);
	va_end(args);
	if (account.lines.len > KEPT_MAX) {
		size_t half =
			strchr(account.lines.data + KEPT_MAX / 2, '\n') + 1 - account.lines.data;

		memmove(account.lines.data, account.lines.data + half, account.lines.len - half);
		buffer_set_len(&account.lines, account.lines.len - half);
		account.start += half;
	}
	now = loop_now_ms();
	buffer_printf(&account.lines, "%" PRIu64 ".%03" PRIu64 " ", now / 1000, now % 1000);
	escape_controls(&account.lines, text, strlen(text));
	buffer_add_char(&account.lines, '\n');
	free(text);
	answer_within(GATHER_MS);
}

void trace_action(const char *verb, const struct rc_action *action,
		  const struct rc_condition *failing)
{
	struct buffer text = {};

	if (!is_wanted())
		return;
	rc_format_triggers(&text, action);
	if (failing) {
		buffer_add_string(&text, "; this does not hold: ");
		rc_format_condition(&text, failing);
	}
	trace("%s %s:%u: %s", verb, action->place.file, action->place.line, text.data);
	buffer_free(&text);
}

void trace_command(const struct rc_command *command)
{
	struct buffer text = {};

	if (!is_wanted())
		return;
	rc_format_command(&text, command);
	trace("    %s:%u: %s", command->place.file, command->place.line, text.data);
	buffer_free(&text);
}

static void answer_all(struct loop_timer *unused)
{
	uint64_t end = account.start + account.lines.len;

	(void)unused;
	array_for_each(listener, &account.listeners) {
		bool lost = listener->cursor < account.start || listener->cursor > end;
		struct buffer text = {};

		buffer_printf(&text, "%" PRIu64 "\n%s%s", end,
			      lost ? "(some lines were lost)\n" : "",
			      buffer_string(&account.lines) +
				      (lost ? 0 : listener->cursor - account.start));
		asks_answer(listener->serial, 0, &text);
	}
	account.listeners.count = 0;
}

void trace_ask(uint64_t serial, const char *cursor)
{
	uint64_t end = account.start + account.lines.len;
	bool first = !*cursor;
	struct listener listener = { serial, first ? end : strtoull(cursor, NULL, 10) };

	account.answer.expired = answer_all;
	account.linger.expired = forget_lines;
	loop_timer_start(&account.linger, LINGER_MS);
	*array_push(&account.listeners) = listener;
	answer_within(first || listener.cursor != end ? 0 : POLL_MS);
}
