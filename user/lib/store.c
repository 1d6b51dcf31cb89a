// SPDX-License-Identifier: MIT
/* The store's rules and state. */

#include "device.h"

int sysprops_explain(const char *name, struct sysprops_explanation *explanation, size_t size)
{
	struct sysprops_query_args args = {
		.size = sizeof(args),
		.name = sysprops_address(name),
		.name_len = sysprops_length(name, SYSPROPS_NAME_MAX),
		.explanation = sysprops_address(explanation),
		.explanation_size = size,
	};

	return sysprops_ioctl(SYSPROPS_IOC_QUERY, &args);
}

int sysprops_status(struct sysprops_status_args *status, size_t size)
{
	if (size < sizeof(status->size))
		return -SYSPROPS_E_MALFORMED;
	memset(status, 0, size);
	status->size = size;
	return sysprops_ioctl(SYSPROPS_IOC_STATUS, status);
}

int sysprops_load_rules(const struct sysprops_rules_args *rules)
{
	return sysprops_ioctl(SYSPROPS_IOC_LOAD_RULES, rules);
}
