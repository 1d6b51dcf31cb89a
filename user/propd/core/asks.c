// SPDX-License-Identifier: MIT
#include "propd/core/asks.h"

#include <common/syntax.h>
#include <inttypes.h>

#include "propd/core/events.h"

#define PAGE_TEXT_MAX (SYSPROPS_TEXT_MAX - sizeof("+18446744073709551615 "))
/* A caller may never come back, so past this many the oldest answer is dropped. */
#define UNFINISHED_MAX 8

struct answer {
	uint64_t number; /* the serial of its request */
	int error;
	char *text;
	size_t sent;
};

static struct answer unfinished[UNFINISHED_MAX];

static void send_page(uint64_t serial, struct answer *answer)
{
	const char *rest = answer->text + answer->sent;
	int len = (int)(text_fitting_len(rest, PAGE_TEXT_MAX) ?: strnlen(rest, PAGE_TEXT_MAX));
	char *page = rest[len] ? xasprintf("+%" PRIu64 " %.*s", answer->number, len, rest) :
				 xasprintf(".%s", rest);

	events_answer(serial, answer->error, page);
	free(page);
	answer->sent += len;
	if (!rest[len]) {
		free(answer->text);
		*answer = (struct answer){};
	}
}

void asks_answer(uint64_t serial, int error, struct buffer *text)
{
	struct answer answer = { serial, error, buffer_take(text), 0 }, *oldest = unfinished;

	send_page(serial, &answer);
	if (!answer.text)
		return;
	for (size_t i = 1; i < UNFINISHED_MAX; i++)
		if (unfinished[i].number < oldest->number)
			oldest = &unfinished[i];
	free(oldest->text);
	*oldest = answer;
}

static void serve_more(uint64_t serial, const char *argument)
{
	uint64_t number = strtoull(argument, NULL, 10);

	for (size_t i = 0; i < UNFINISHED_MAX; i++) {
		if (unfinished[i].text && unfinished[i].number == number) {
			send_page(serial, &unfinished[i]);
			return;
		}
	}
	events_answer(serial, SYSPROPS_E_FAILED, "the rest of the answer is lost; ask again");
}

void asks_serve(const struct ask *table, size_t count, const struct sysprops_event *event)
{
	size_t len = strcspn(event->value, " ");
	const char *argument = event->value + len + (event->value[len] != '\0');

	if (sysprops_equals(event->value, len, "more")) {
		serve_more(event->serial, argument);
		return;
	}
	for (size_t i = 0; i < count; i++) {
		if (sysprops_equals(event->value, len, table[i].verb)) {
			table[i].serve(event->serial, argument);
			return;
		}
	}
	events_answer(event->serial, SYSPROPS_E_FAILED, "this propd has no such command");
}
