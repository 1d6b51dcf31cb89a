// SPDX-License-Identifier: MIT
#include "summary.h"

#include <string.h>

/* Of each kind, so many are shown in any case, and so many if each says something new. */
#define SHOWN_ALWAYS 3
#define SHOWN_IF_NEW 8

struct summary_kind {
	const char *format;
	struct strings shown;
	size_t hidden;
};

static struct summary_kind *kind_of(struct summary *summary, const char *format)
{
	struct summary_kind *added;

	array_for_each(kind, summary)
		if (kind->format == format)
			return kind;
	added = array_push(summary);
	added->format = format;
	return added;
}

bool summary_shows(void *cookie, const char *format, const char *cause)
{
	struct summary_kind *kind = kind_of(cookie, format);

	if (kind->shown.count < SHOWN_ALWAYS ||
	    (kind->shown.count < SHOWN_IF_NEW && !strings_has(&kind->shown, cause)))
		return strings_add(&kind->shown, cause);
	kind->hidden++;
	return false;
}

void summary_finish(struct summary *summary, struct diag *diag)
{
	array_for_each(kind, summary) {
		if (kind->hidden)
			diag_note(diag, place_at(NULL, 0),
				  "%zu more like \"%s\"; --all-warnings lists them", kind->hidden,
				  kind->shown.items[0]);
		strings_free(&kind->shown);
	}
	free(summary->items);
	*summary = (struct summary){};
}
