// SPDX-License-Identifier: MIT
/* runas UID[:GID] CONTEXT COMMAND...: runs a command as another user, in another domain. */
#include <ctype.h>
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <grp.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/types.h>
#include <unistd.h>

/* As env(1) has them, so that no failure here passes for the command's own. */
enum {
	EXIT_SETUP = 125,
	EXIT_CANNOT_RUN = 126,
	EXIT_NOT_FOUND = 127,
};

static id_t parse_id(const char *text)
{
	char *end;
	unsigned long long id = strtoull(text, &end, 10);

	if (!isdigit((unsigned char)*text) || *end || id >= UINT32_MAX)
		errx(EXIT_SETUP, "'%s' is not a numeric id", text);
	return id;
}

static void set_exec_context(const char *context)
{
	int fd = open("/proc/self/attr/exec", O_WRONLY | O_CLOEXEC);

	if (fd < 0 || write(fd, context, strlen(context)) < 0)
		err(EXIT_SETUP, "cannot enter %s", context);
	close(fd);
}

int main(int argc, char **argv)
{
	char *group;
	uid_t uid;
	gid_t gid;

	if (argc < 4)
		errx(EXIT_SETUP, "usage: runas UID[:GID] CONTEXT|- COMMAND...");

	group = argv[1];
	uid = parse_id(strsep(&group, ":"));
	gid = group ? parse_id(group) : uid;

	if (strcmp(argv[2], "-") != 0)
		set_exec_context(argv[2]);
	if (setgroups(0, NULL) || setgid(gid) || setuid(uid))
		err(EXIT_SETUP, "cannot become %u:%u", uid, gid);

	execvp(argv[3], argv + 3);
	err(errno == ENOENT ? EXIT_NOT_FOUND : EXIT_CANNOT_RUN, "%s", argv[3]);
}
