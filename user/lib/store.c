// SPDX-License-Identifier: MIT
/* The store's rules and state. */

#include "device.h"

static struct sysprops_query_args query_for(const char *name,
					    struct sysprops_explanation *explanation, size_t size)
{
	return (struct sysprops_query_args){
		.size = sizeof(struct sysprops_query_args),
		.name = sysprops_address(name),
		.name_len = sysprops_length(name, SYSPROPS_NAME_MAX),
		.explanation = sysprops_address(explanation),
		.explanation_size = size,
	};
}

int sysprops_explain(const char *name, struct sysprops_explanation *explanation, size_t size)
{
	struct sysprops_query_args args = query_for(name, explanation, size);

	return sysprops_ioctl(SYSPROPS_IOC_QUERY, &args);
}

int sysprops_explain_peer(int peer_fd, const char *name, struct sysprops_explanation *explanation,
			  size_t size)
{
	struct sysprops_peer_query_args args = {
		.query = query_for(name, explanation, size),
		.peer_fd = peer_fd,
	};

	args.query.size = sizeof(args);
	return sysprops_ioctl(SYSPROPS_IOC_QUERY_PEER, &args);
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
