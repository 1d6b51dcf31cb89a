// SPDX-License-Identifier: MIT
#include <selinux/selinux.h>

#include "propd/services/socket.h"

/* Returns the domain that the policy moves us to on executing @program, or NULL. */
static char *find_domain(const char *program)
{
	char *own = NULL, *file = NULL, *domain = NULL;
	security_class_t process;

	/* libselinux would keep the class's number for ever, and a new policy can change it. */
	selinux_flush_class_cache();
	process = string_to_security_class("process");
	if (process && !getcon_raw(&own) && getfilecon_raw(program, &file) > 0)
		security_compute_create_raw(own, file, process, &domain);
	freecon(own);
	freecon(file);
	return domain;
}

const char *socket_label_next(const struct launch *launch, const char *label)
{
	char *domain = NULL;
	int result;

	label = label ?: launch->label;
	if (!label)
		label = domain = find_domain(launch->argv[0]);
	if (!label)
		return "cannot work out its SELinux domain";
	result = setsockcreatecon_raw(label);
	freecon(domain);
	return result ? "cannot give it the SELinux label" : NULL;
}

void socket_label_none(void)
{
	setsockcreatecon_raw(NULL);
}
