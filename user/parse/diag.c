// SPDX-License-Identifier: MIT
#include "parse/diag.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "util/escape.h"

void diag_to_stderr(void *cookie, enum diag_level level, const char *message)
{
	(void)cookie;
	(void)level;
	fprintf(stderr, "%s\n", message);
}

void diag_to_buffer(void *cookie, enum diag_level level, const char *message)
{
	(void)level;
	buffer_printf(cookie, "%s\n", message);
}

void diag_report(struct diag *diag, enum diag_level level, struct place place, const char *format,
		 ...)
{
	static const char *const levels[] = {
		[DIAG_ERROR] = "error",
		[DIAG_WARNING] = "warning",
		[DIAG_NOTE] = "note",
	};
	struct buffer message = {};
	va_list args;
	char *cause;

	diag->errors += level == DIAG_ERROR;
	diag->warnings += level == DIAG_WARNING;
	if (!diag->report)
		return;

	va_start(args, format);
	cause = xvasprintf(format, args);
	va_end(args);
	if (level == DIAG_WARNING && diag->shows && !diag->shows(diag->cookie, format, cause)) {
		free(cause);
		return;
	}

	if (place.file) {
		escape_controls(&message, place.file, strlen(place.file));
		if (place.line)
			buffer_printf(&message, ":%u", place.line);
		buffer_add_string(&message, ": ");
	}
	buffer_printf(&message, "%s: ", levels[level]);
	escape_controls(&message, cause, strlen(cause));
	diag->report(diag->cookie, level, message.data);
	buffer_free(&message);
	free(cause);
}
