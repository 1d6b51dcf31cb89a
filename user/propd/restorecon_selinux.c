// SPDX-License-Identifier: MIT
#include "propd/restorecon.h"

#include <selinux/label.h>
#include <selinux/restorecon.h>
#include <selinux/selinux.h>
#include <unistd.h>

#include "propd/log.h"

#define ANDROID_FILE_CONTEXTS "/file_contexts"

static const char *configured_path;

static __printf(2, 3) int log_from_library(int type, const char *format, ...)
{
	va_list args;
	char *text;

	if (type != SELINUX_ERROR)
		return 0;
	va_start(args, format);
	text = xvasprintf(format, args);
	va_end(args);
	log_error("restorecon: %.*s", (int)strlen(text) - file_has_suffix(text, "\n"), text);
	free(text);
	return 0;
}

void restorecon_configure(const struct config *config)
{
	configured_path = config->file_contexts;
	selinux_set_callback(SELINUX_CB_LOG,
			     (union selinux_callback){ .func_log = log_from_library });
}

/* With a NULL path, libselinux takes the system's. */
static struct selabel_handle *open_file_contexts(bool quiet)
{
	const char *android_path =
		access(ANDROID_FILE_CONTEXTS, F_OK) ? NULL : ANDROID_FILE_CONTEXTS;
	const struct selinux_opt options[] = {
		{ SELABEL_OPT_PATH, configured_path ?: android_path },
		/* Without it, libselinux skips no tree whose rules are unchanged. */
		{ SELABEL_OPT_DIGEST, (const char *)1 },
	};
	struct selabel_handle *handle =
		selabel_open(SELABEL_CTX_FILE, options, ARRAY_SIZE(options));

	if (!handle && !quiet)
		log_error("cannot read %s: %m", options[0].value ?: selinux_file_context_path());
	return handle;
}

int restorecon(const char *path, bool recursive)
{
	unsigned int flags = SELINUX_RESTORECON_REALPATH | SELINUX_RESTORECON_SET_SPECFILE_CTX |
			     SELINUX_RESTORECON_XDEV | (recursive ? SELINUX_RESTORECON_RECURSE : 0);
	struct selabel_handle *handle;
	int error;

	if (propd_selinux() != SYSPROPS_SELINUX_ACTIVE)
		return 0;
	handle = open_file_contexts(false);
	if (!handle)
		return -(errno ?: EINVAL);

	selinux_restorecon_set_sehandle(handle);
	error = selinux_restorecon(path, flags) ? -(errno ?: EIO) : 0;
	selabel_close(handle);
	return error;
}

void restorecon_new(const char *path, const char *handle, mode_t type)
{
	struct selabel_handle *contexts =
		propd_selinux() == SYSPROPS_SELINUX_ACTIVE ? open_file_contexts(true) : NULL;
	char *wanted = NULL, *present = NULL;

	if (!contexts)
		return;
	if (!selabel_lookup_raw(contexts, &wanted, path, (int)type) &&
	    getfilecon_raw(handle, &present) > 0 && strcmp(wanted, present) != 0 &&
	    setfilecon_raw(handle, wanted) && errno != ENOTSUP)
		log_warning("cannot give a new file the label %s: %m", wanted);
	freecon(wanted);
	freecon(present);
	selabel_close(contexts);
}
