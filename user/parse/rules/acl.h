/* SPDX-License-Identifier: MIT */
/* The ACL: which users and groups may set which names, and read some. */
#ifndef SYSPROPS_PARSE_RULES_ACL_H
#define SYSPROPS_PARSE_RULES_ACL_H

#include <stdint.h>

#include "parse/text.h"
#include "util/pool.h"

struct acl_row {
	const char *pattern; /* "" for every name */
	uint32_t flags; /* SYSPROPS_RULE_* */
	uint32_t uid; /* 0 for none */
	uint32_t gid;
};

/* Zero it, then parse each file into it. */
struct acl {
	ARRAY_OF(struct acl_row);
	struct pool patterns;
	/* The file is for another machine, so a user or group unknown here is only a warning. */
	bool foreign;
};

/* A bad line is reported, and grants nothing. A bad read row still keeps its names secret. */
void acl_parse(struct acl *acl, struct text *text, struct diag *diag);
void acl_free(struct acl *acl);

#endif /* SYSPROPS_PARSE_RULES_ACL_H */
