/* SPDX-License-Identifier: MIT */
/* Keeps a flood of like warnings short: the first few are shown, and the rest counted. */
#ifndef TOOLS_SUMMARY_H
#define TOOLS_SUMMARY_H

#include "parse/diag.h"
#include "util/array.h"

struct summary_kind;

/* A zeroed one is empty. */
struct summary {
	ARRAY_OF(struct summary_kind);
};

/* For the member shows of struct diag, whose cookie is a struct summary. */
diag_shows_fn summary_shows;
/* Reports what was left out, and frees @summary. */
void summary_finish(struct summary *summary, struct diag *diag);

#endif /* TOOLS_SUMMARY_H */
