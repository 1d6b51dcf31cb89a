// SPDX-License-Identifier: MIT
#include "propd/core/log.h"

#include <errno.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static bool to_journal;

void log_open(void)
{
	const char *journal = getenv("JOURNAL_STREAM");
	struct stat status;
	char *stream;

	if (!journal || fstat(STDERR_FILENO, &status))
		return;
	stream = xasprintf("%ju:%ju", (uintmax_t)status.st_dev, (uintmax_t)status.st_ino);
	to_journal = !strcmp(stream, journal);
	free(stream);
}

void diag_to_log(void *cookie, enum diag_level level, const char *message)
{
	static const char *const priorities[] = {
		[DIAG_ERROR] = "<3>",
		[DIAG_WARNING] = "<4>",
		[DIAG_NOTE] = "<6>",
	};

	(void)cookie;
	fprintf(stderr, "%s%s\n", to_journal ? priorities[level] : "propd: ", message);
}

void log_at(enum diag_level level, struct place place, const char *format, ...)
{
	int saved_errno = errno;
	va_list args;
	char *text;

	va_start(args, format);
	text = xvasprintf(format, args);
	va_end(args);
	diag_report(LOG_DIAG, level, place, "%s", text);
	free(text);
	errno = saved_errno;
}
