/* SPDX-License-Identifier: MIT */
/* Contexts and an ACL, in the form that the module takes. */
#ifndef SYSPROPS_PARSE_RULES_TABLES_H
#define SYSPROPS_PARSE_RULES_TABLES_H

#include <linux/sysprops.h>

#include "parse/rules/acl.h"
#include "parse/rules/contexts.h"

/* The arrays of struct sysprops_rules_args. */
struct tables {
	struct buffer strings;
	struct {
		ARRAY_OF(uint32_t);
	} labels;
	struct {
		ARRAY_OF(struct sysprops_context_rule);
	} contexts;
	struct {
		ARRAY_OF(struct sysprops_acl_rule);
	} acl;
	/* Each string's offset, and each label's index. */
	struct pool offsets;
	struct pool label_indexes;
};

/* @contexts must be finished. Neither it nor @acl is needed afterwards. */
void tables_build(struct tables *tables, const struct contexts *contexts, const struct acl *acl);
void tables_free(struct tables *tables);

/* Returns 0, or -E2BIG after naming the limit of the module's that @tables are over. */
int tables_check(const struct tables *tables, struct diag *diag);

/* The result points into @tables. @flags are SYSPROPS_RULES_*. */
struct sysprops_rules_args tables_args(const struct tables *tables, uint32_t flags);

#endif /* SYSPROPS_PARSE_RULES_TABLES_H */
