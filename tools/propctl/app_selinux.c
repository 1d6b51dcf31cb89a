// SPDX-License-Identifier: MIT
#include <errno.h>
#include <selinux/selinux.h>
#include <string.h>

#include "app.h"
#include "propctl.h"

int app_get_boolean(const char *name)
{
	return security_get_boolean_active(name);
}

/* As zygote does it, so that Android's policy needs no rule for an entry point. */
bool app_enter_context(const char *context)
{
	/* is_selinux_enabled() wants /etc/selinux/config too, which a board may lack. */
	if (security_getenforce() < 0)
		tool_error("cannot enter %s: SELinux is not enabled", context);
	else if (!setcon(context))
		return true;
	else if (errno == EINVAL)
		tool_error("cannot enter %s: it is not valid in the running policy", context);
	else
		tool_error("cannot enter %s: %s; that needs setcurrent and dyntransition", context,
			   strerror(errno));
	return false;
}
