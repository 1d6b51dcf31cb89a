// SPDX-License-Identifier: MIT
/* Runs a command where /dev/__properties__ is the copy that bionic can read. */
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <sched.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <sys/mount.h>
#include <sys/stat.h>
#include <sysprops.h>
#include <unistd.h>

#include "parse/area_format.h"
#include "propctl.h"

#define EXIT_NOT_SET_UP 125
#define EXIT_NOT_EXECUTABLE 126
#define EXIT_NOT_FOUND 127

#define BIONIC_PATH "/dev/" SYSPROPS_DEVICE_NAME
#define OTHER_DEVICE_NAME "sysprops"
#define OLD_CONTEXTS "/property_contexts"

static const struct tool android_tool = {
	.name = "propctl android",
	.usage = "Usage: propctl android -- COMMAND [ARGUMENT...]\n",
	.help = "Run a program that was built for Android, in a mount namespace of its own. There\n"
		"propd's android_area is at " BIONIC_PATH
		", and the store at /dev/" OTHER_DEVICE_NAME ".\n"
		"It needs root. The exit status is the command's, or 125 if it could not be set up.\n"
		"\n",
	.short_options = "+:",
	.usage_status = EXIT_NOT_SET_UP,
};

struct copy {
	enum android_area_format format;
	const char *path;
};

static void must(int result, const char *action, const char *path)
{
	if (result >= 0)
		return;
	tool_error("cannot %s %s: %s", action, path, strerror(errno));
	exit(EXIT_NOT_SET_UP);
}

/* Returns the rest of the line that starts so, or NULL. */
static char *find_line(char *report, const char *start)
{
	char *line = strstr(report, start);

	if (!line)
		return NULL;
	line += strlen(start);
	line[strcspn(line, "\n")] = '\0';
	return line;
}

/* propd is asked, since its configuration may lie anywhere and may have changed. */
static bool find_copy(struct copy *copy)
{
	static struct sysprops_reply reply;
	int error = sysprops_request(SYSPROPS_REQUEST_REPORT, NULL, 0, &reply);
	char *line = find_line(reply.text, "\nandroid area: ");
	char *at = line ? strstr(line, " at ") : NULL;

	if (error) {
		tool_fail(error, "cannot ask propd for its android_area");
		return false;
	}
	if (!at) {
		tool_error("there is no copy for Android's programs: %s",
			   find_line(reply.text, "\nandroid area not kept: ") ?:
				   "set android_area in propd.conf, and restart propd");
		return false;
	}
	*at = '\0';
	copy->path = at + strlen(" at ");
	return android_area_format_parse(line, &copy->format);
}

static int hold(int directory, const char *path, int flags)
{
	int fd = openat(directory, path, O_PATH | O_CLOEXEC | flags);

	must(fd, "open", path);
	return fd;
}

/* Closes @fd. */
static void bind_at(int fd, const char *target)
{
	char *source = xasprintf("/proc/self/fd/%d", fd);

	must(mount(source, target, NULL, MS_BIND | MS_REC, NULL), "mount on", target);
	free(source);
	close(fd);
}

/* Makes what @fd holds appear in the new /dev, and closes it. */
static void show(int fd, const char *name)
{
	char *target = xasprintf("/dev/%s", name), link[PATH_MAX] = "";
	struct stat status;

	must(fstat(fd, &status), "examine", target);
	if (S_ISLNK(status.st_mode)) {
		must((int)readlinkat(fd, "", link, sizeof(link) - 1), "read", target);
		must(symlink(link, target), "make", target);
		close(fd);
	} else {
		must(S_ISDIR(status.st_mode) ? mkdir(target, 0) : mknod(target, S_IFREG, 0), "make",
		     target);
		bind_at(fd, target);
	}
	free(target);
}

/* A directory cannot be mounted on a device node, so all of /dev is built again. */
static void rebuild_dev(const struct copy *copy)
{
	int area = hold(AT_FDCWD, copy->path, 0), device = hold(AT_FDCWD, sysprops_device(), 0);
	DIR *old = opendir("/dev");
	const struct dirent *entry;

	if (!old) {
		must(-1, "list", "/dev");
		return;
	}
	must(mount("tmpfs", "/dev", "tmpfs", MS_NOSUID, "mode=755"), "mount on", "/dev");
	show(area, SYSPROPS_DEVICE_NAME);
	show(device, OTHER_DEVICE_NAME);
	while ((entry = readdir(old))) {
		char *target = xasprintf("/dev/%s", entry->d_name);
		int fd = access(target, F_OK) ? openat(dirfd(old), entry->d_name,
						       O_PATH | O_NOFOLLOW | O_CLOEXEC) :
						-1;

		if (fd >= 0)
			show(fd, entry->d_name);
		free(target);
	}
	closedir(old);
}

/* Android 4.3 and older take the table from a descriptor that they inherit. */
static void hand_down_table(void)
{
	int fd = open(BIONIC_PATH, O_RDONLY);
	struct stat status;
	char *value;

	must(fd < 0 ? fd : fstat(fd, &status), "open", BIONIC_PATH);
	value = xasprintf("%d,%jd", fd, (intmax_t)status.st_size);
	setenv("ANDROID_PROPERTY_WORKSPACE", value, 1);
	free(value);
}

static void enter(const struct copy *copy)
{
	must(unshare(CLONE_NEWNS), "make", "a mount namespace");
	must(mount(NULL, "/", NULL, MS_REC | MS_SLAVE, NULL), "keep mounts from spreading out of",
	     "/");
	if (strcmp(copy->path, BIONIC_PATH) != 0) {
		rebuild_dev(copy);
		unsetenv("SYSPROPS_DEVICE");
	}
	if (copy->format == ANDROID_AREA_FLAT)
		hand_down_table();
	/* Android 7 and 8 find a name's file through this one. */
	if (copy->format == ANDROID_AREA_DIRECTORY && !access(OLD_CONTEXTS, F_OK))
		bind_at(hold(AT_FDCWD, BIONIC_PATH OLD_CONTEXTS, 0), OLD_CONTEXTS);
}

int propctl_android(int argc, char **argv)
{
	struct copy copy;
	int error;

	tool_next_option(&android_tool, argc, argv);
	tool_expect_arguments(argc, argv, 1, -1);
	if (!find_copy(&copy))
		return EXIT_NOT_SET_UP;
	enter(&copy);
	execvp(argv[optind], argv + optind);
	error = errno;
	tool_error("cannot run %s: %s", argv[optind], strerror(error));
	return error == ENOENT ? EXIT_NOT_FOUND : EXIT_NOT_EXECUTABLE;
}
