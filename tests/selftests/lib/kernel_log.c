// SPDX-License-Identifier: MIT
#include <errno.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <linux/audit.h>
#include <linux/netlink.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "kernel_log.h"
#include "support.h"

static int log_fd = -1;
static char *lines[4096];
static size_t line_count;

/* Records reach the log some time after their cause, but in order. */
static const char *send_marker(void)
{
	static unsigned int number;
	static struct {
		struct nlmsghdr header;
		char text[64];
	} message = { { sizeof(message), AUDIT_USER_AVC, NLM_F_REQUEST, 0, 0 }, "" };
	int fd = socket(AF_NETLINK, SOCK_RAW, NETLINK_AUDIT);

	snprintf(message.text, sizeof(message.text), "marker-%d-%u.", getpid(), number++);
	must(send(fd, &message, sizeof(message), 0) == sizeof(message));
	close(fd);
	return message.text;
}

static void catch_up(void)
{
	struct pollfd readable = { .fd = log_fd, .events = POLLIN };
	const char *marker = send_marker();
	char line[8192];

	for (;;) {
		ssize_t len;

		must(poll(&readable, 1, PATIENCE_MS) == 1);
		len = read(log_fd, line, sizeof(line) - 1);
		must(len > 0 && line_count < sizeof(lines) / sizeof(lines[0]));
		line[len] = '\0';
		if (strstr(line, marker))
			return;
		lines[line_count++] = strdup(line);
	}
}

void log_start(void)
{
	if (log_fd < 0)
		log_fd = open("/dev/kmsg", O_RDONLY | O_CLOEXEC);
	must(lseek(log_fd, 0, SEEK_END) >= 0);
	catch_up();
	while (line_count)
		free(lines[--line_count]);
}

int log_count(const char *pattern)
{
	int count = 0;

	catch_up();
	for (size_t i = 0; i < line_count; i++)
		count += !fnmatch(pattern, lines[i], 0);
	return count;
}
