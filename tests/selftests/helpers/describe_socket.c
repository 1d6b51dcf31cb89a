// SPDX-License-Identifier: MIT
/* describe_socket FD: prints its type, whether it listens and passes credentials, and its label. */
#include <err.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <sys/xattr.h>

static int get_option(int fd, int option)
{
	int value;
	socklen_t size = sizeof(value);

	if (getsockopt(fd, SOL_SOCKET, option, &value, &size))
		err(EXIT_FAILURE, "descriptor %d", fd);
	return value;
}

int main(int argc, char **argv)
{
	int fd = argc == 2 ? (int)strtol(argv[1], NULL, 10) : -1;
	char label[256] = "";

	fgetxattr(fd, "security.selinux", label, sizeof(label) - 1);
	printf("type=%d listen=%d passcred=%d %s\n", get_option(fd, SO_TYPE),
	       get_option(fd, SO_ACCEPTCONN), get_option(fd, SO_PASSCRED), label);
	return EXIT_SUCCESS;
}
