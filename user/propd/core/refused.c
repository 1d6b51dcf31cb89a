// SPDX-License-Identifier: MIT
#include "propd/core/refused.h"

#include <ctype.h>
#include <string.h>

#include "propd/core/log.h"
#include "propd/core/record.h"

/* For each kind, a line for each file. */
#define REFUSED_RECORD "refused/"
#define REPORTED_MAX 3
#define MARK ": error: "

static void note(void *kind, enum diag_level level, const char *message)
{
	const char *mark = strstr(message, MARK), *at = mark;

	diag_to_log(NULL, level, message);
	if (level != DIAG_ERROR || *message != '/' || !mark)
		return;
	while (isdigit((unsigned char)at[-1]))
		at--;
	if (at == mark || at[-1] != ':')
		record_put(REFUSED_RECORD, kind, "%s%.*s: %s\n",
			   record_get(REFUSED_RECORD, kind) ?: "", (int)(mark - message), message,
			   mark + strlen(MARK));
}

struct diag refused_begin(const char *kind)
{
	record_remove(REFUSED_RECORD, kind);
	return (struct diag){ .report = note, .cookie = (void *)kind };
}

void refused_report(struct buffer *report)
{
	struct strings kinds = {};
	unsigned int count = 0;

	record_list(REFUSED_RECORD, &kinds);
	array_for_each(kind, &kinds)
		for (const char *at = record_get(REFUSED_RECORD, *kind), *end;
		     (end = strchr(at, '\n')); at = end + 1)
			if (++count <= REPORTED_MAX)
				buffer_printf(report, "not loaded: %.*s\n", (int)(end - at), at);
	if (count > REPORTED_MAX)
		buffer_printf(report, "not loaded: %u more, which are in the log\n",
			      count - REPORTED_MAX);
	strings_free(&kinds);
}
