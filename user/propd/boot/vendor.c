// SPDX-License-Identifier: MIT
#include "propd/boot/vendor.h"

#include "propd/boot/policy.h"
#include "propd/core/propd.h"

#define VENDOR_INIT "u:r:vendor_init:s0"

/* As on Android, the path of the file that holds the line decides, whoever imported it. */
static bool is_vendors(const char *path)
{
	return sysprops_has_prefix(path, strlen(path), "/vendor") ||
	       sysprops_has_prefix(path, strlen(path), "/odm");
}

bool vendor_admits(const struct props *props, const struct prop *prop)
{
	struct sysprops_explanation about;
	int error;

	if (!is_vendors(prop->place.file))
		return true;
	error = sysprops_explain(prop->name, &about, sizeof(about)) ?:
			policy_check_set(VENDOR_INIT, about.label);
	if (!error || error == -ESRCH)
		return true;
	if (error == -SYSPROPS_E_POLICY)
		diag_error(props->diag, prop->place,
			   "%s is skipped: SELinux denies " VENDOR_INIT " the right to set %s",
			   prop->name, about.label);
	else
		diag_error(props->diag, prop->place,
			   "%s is skipped: cannot ask SELinux about " VENDOR_INIT ": %s",
			   prop->name, strerror(-error));
	return false;
}
