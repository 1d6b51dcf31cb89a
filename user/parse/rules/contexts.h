/* SPDX-License-Identifier: MIT */
/* property_contexts: the label and the type of each name. */
#ifndef SYSPROPS_PARSE_RULES_CONTEXTS_H
#define SYSPROPS_PARSE_RULES_CONTEXTS_H

#include <common/match.h>

#include "parse/dialect.h"
#include "parse/text.h"
#include "util/map.h"
#include "util/pool.h"

/* No policy has this label, and no value that a program would set has this type. */
#define CONTEXTS_CLOSED_LABEL "u:object_r:closed-by-a-broken-rule:s0"
#define CONTEXTS_CLOSED_TYPE "enum closed-by-a-broken-rule"

/* For a rule that only gives a type, where there is no SELinux. No policy knows it. */
#define CONTEXTS_NO_LABEL "-"

struct context_rule {
	const char *pattern; /* "" for the default */
	const char *label;
	const char *type; /* NULL until contexts_finish() if the rule names none */
	bool exact;
	struct place place;
};

/* Zero it, parse each file into it, then finish it. */
struct contexts {
	ARRAY_OF(struct context_rule);
	/* What each bad line seems to be for. The label is NULL unless it is legible. */
	struct {
		ARRAY_OF(struct context_rule);
	} broken;
	struct sysprops_pattern *sorted;
	/* From each pattern to its rule: prefixes, then exact names. */
	struct pool patterns[2];
	/* Holds one copy of each label, type and file name. */
	struct pool strings;
	/* Nothing is going to be closed, so bad lines need not be kept. */
	bool only_checked;
};

/* A bad line, or one that repeats a rule, is reported and skipped. */
void contexts_parse(struct contexts *contexts, struct text *text, struct diag *diag);
/* Adds the rules of a file that is not to be trusted to the broken ones. */
void contexts_distrust(struct contexts *contexts, struct text *text);
/* Adds every prefix to them, for when a file is lost, which could have had any longer one. */
void contexts_distrust_all(struct contexts *contexts, struct place place);
/* Before finishing: refuses all use of the broken rules' names, but @spared, ended by NULL. */
void contexts_close(struct contexts *contexts, const char *const *spared, enum dialect dialect);
/* Gives each rule a type and, in the modern dialect, adds Android's default if there is none. */
void contexts_finish(struct contexts *contexts, enum dialect dialect);
/* Returns the rule for @name, or NULL. */
const struct context_rule *contexts_match(const struct contexts *contexts, const char *name,
					  enum dialect dialect);
/* Appends the line from which contexts_parse() makes the same finished rule. */
void contexts_format_rule(const struct context_rule *rule, struct buffer *lines);
void contexts_free(struct contexts *contexts);

#endif /* SYSPROPS_PARSE_RULES_CONTEXTS_H */
