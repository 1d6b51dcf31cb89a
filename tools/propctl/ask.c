// SPDX-License-Identifier: MIT
#include "ask.h"

#include <stdio.h>
#include <string.h>
#include <sysprops.h>

#include "propctl.h"

int propctl_ask(const char *verb, const char *argument, uint32_t timeout_ms, struct buffer *answer)
{
	char *line = xasprintf("%s%s%s", verb, argument ? " " : "", argument ?: "");
	size_t start = answer->len;
	int error = 0;

	while (line) {
		struct sysprops_reply reply = { 0 };
		char *text = reply.text + 1;

		error = sysprops_request(SYSPROPS_REQUEST_COMMAND, line, timeout_ms, &reply);
		free(line);
		line = NULL;
		if (reply.text[0] == '+') {
			line = xasprintf("more %s", strsep(&text, " "));
		} else if (reply.text[0] != '.') {
			buffer_set_len(answer, start);
			text = reply.text;
		}
		buffer_add_string(answer, text ?: "");
	}
	return error;
}

bool propctl_ask_or_fail(const char *purpose, const char *verb, const char *argument,
			 uint32_t timeout_ms, struct buffer *answer)
{
	int error = propctl_ask(verb, argument, timeout_ms, answer);
	char *rest = answer->data, *line;

	if (error && !answer->len)
		tool_fail(error, "cannot %s", purpose);
	while (error && (line = strsep(&rest, "\n")))
		if (*line)
			tool_error("cannot %s: %s", purpose, line);
	return !error;
}

int propctl_ask_and_print(const char *verb, const char *argument, uint32_t timeout_ms,
			  const char *purpose)
{
	struct buffer answer = {};
	bool answered = propctl_ask_or_fail(purpose, verb, argument, timeout_ms, &answer);

	if (answered)
		fputs(buffer_string(&answer), stdout);
	buffer_free(&answer);
	return answered ? EXIT_SUCCESS : EXIT_FAILURE;
}
