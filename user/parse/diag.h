/* SPDX-License-Identifier: MIT */
/* Diagnostics in the form "file:line: error: cause". */
#ifndef SYSPROPS_PARSE_DIAG_H
#define SYSPROPS_PARSE_DIAG_H

#include <stdbool.h>

#include "util/alloc.h"

/* Line 0 stands for the whole file, and a NULL file for no place at all. */
struct place {
	const char *file;
	unsigned int line;
};

enum diag_level {
	DIAG_ERROR,
	DIAG_WARNING,
	DIAG_NOTE,
};

/* @message is one whole line, with control characters escaped and no newline. */
typedef void diag_report_fn(void *cookie, enum diag_level level, const char *message);

/* Returns false to keep a warning back. Those of one kind have the same @format. */
typedef bool diag_shows_fn(void *cookie, const char *format, const char *cause);

/* A zeroed one only counts. */
struct diag {
	diag_report_fn *report;
	void *cookie;
	unsigned int errors;
	unsigned int warnings;
	diag_shows_fn *shows; /* or NULL */
};

/* Needs no cookie. */
diag_report_fn diag_to_stderr;
/* The cookie is a struct buffer, which gets a line for each message. */
diag_report_fn diag_to_buffer;

__printf(4, 5) void diag_report(struct diag *diag, enum diag_level level, struct place place,
				const char *format, ...);

#define diag_error(diag, place, ...) diag_report(diag, DIAG_ERROR, place, __VA_ARGS__)
#define diag_warning(diag, place, ...) diag_report(diag, DIAG_WARNING, place, __VA_ARGS__)
#define diag_note(diag, place, ...) diag_report(diag, DIAG_NOTE, place, __VA_ARGS__)

static inline struct place place_at(const char *file, unsigned int line)
{
	return (struct place){ file, line };
}

#endif /* SYSPROPS_PARSE_DIAG_H */
