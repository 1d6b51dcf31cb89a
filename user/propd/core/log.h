/* SPDX-License-Identifier: MIT */
/* The log: one line a call on stderr, from any thread. Never pass a value to it. */
#ifndef SYSPROPS_CORE_LOG_H
#define SYSPROPS_CORE_LOG_H

#include "parse/diag.h"

/* Control characters are escaped, and %m works. */
__printf(3, 4) void log_at(enum diag_level level, struct place place, const char *format, ...);

#define log_message(level, ...) log_at(level, place_at(NULL, 0), __VA_ARGS__)
#define log_error(...) log_message(DIAG_ERROR, __VA_ARGS__)
#define log_warning(...) log_message(DIAG_WARNING, __VA_ARGS__)
#define log_info(...) log_message(DIAG_NOTE, __VA_ARGS__)

diag_report_fn diag_to_log;
/* For the parsers, where nobody counts their errors. */
#define LOG_DIAG (&(struct diag){ .report = diag_to_log })

/* Finds out whether stderr is the journal, which takes a priority with each line. */
void log_open(void);

#endif /* SYSPROPS_CORE_LOG_H */
