// SPDX-License-Identifier: MIT
/* propd holds no lock on its directory, which must stay free to be unmounted. So each is asked. */
#include "saved_owner.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <sysprops.h>
#include <unistd.h>

#include "../common/tool.h"
#include "util/array.h"

#define DEVICES_PARAMETER "/sys/module/sysprops/parameters/devices"

static bool ask_daemon(const char *device, const struct stat *ours, const char *path)
{
	struct sysprops_reply reply = { 0 };
	struct stat theirs;
	int error = sysprops_use_device(device) ?:
			    sysprops_request(SYSPROPS_REQUEST_LOCATE, NULL, 0, &reply);

	if (error == -SYSPROPS_E_NO_DEVICE || error == -SYSPROPS_E_NO_DAEMON)
		return true;
	if (error) {
		tool_fail(error, "cannot tell whether the propd of %s is using %s", device, path);
		return false;
	}
	if (stat(reply.text, &theirs) || theirs.st_dev != ours->st_dev ||
	    theirs.st_ino != ours->st_ino)
		return true;
	tool_error("a running propd is using %s; use getprop and setprop, or stop it first", path);
	return false;
}

/* A process can use only one store. */
static bool ask_in_child(const char *device, const struct stat *ours, const char *path)
{
	pid_t child = fork();
	int status;

	if (!child)
		_exit(!ask_daemon(device, ours, path));
	if (child < 0 || waitpid(child, &status, 0) < 0) {
		tool_error("cannot ask propd about %s: %s", path, strerror(errno));
		return false;
	}
	return !status;
}

static void list_devices(struct strings *devices)
{
	FILE *parameter = fopen(DEVICES_PARAMETER, "re");
	char names[4096] = "", *rest = names, *name;

	strings_add(devices, sysprops_device());
	if (!parameter)
		return;
	if (fgets(names, sizeof(names), parameter))
		while ((name = strsep(&rest, ",\n")) && *name)
			strings_take(devices, xasprintf("/dev/%s", name));
	fclose(parameter);
}

bool saved_owner_is_absent(int directory_fd, const char *path)
{
	struct strings devices = {};
	struct stat ours = {};
	bool is_absent = true;

	fstat(directory_fd, &ours);
	list_devices(&devices);
	array_for_each(device, &devices)
		is_absent = is_absent && ask_in_child(*device, &ours, path);
	strings_free(&devices);
	return is_absent;
}
