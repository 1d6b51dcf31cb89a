// SPDX-License-Identifier: MIT
/* await-notify PATH: binds a socket there, and prints its first datagram and ro.sysprops.ready. */
#include <err.h>
#include <stdio.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <sysprops.h>

int main(int argc, char **argv)
{
	struct sockaddr_un address = { .sun_family = AF_UNIX };
	int fd = socket(AF_UNIX, SOCK_DGRAM, 0);
	char message[64] = "", ready[8];

	if (argc != 2)
		errx(2, "usage: await-notify PATH");
	snprintf(address.sun_path, sizeof(address.sun_path), "%s", argv[1]);
	if (fd < 0 || bind(fd, (struct sockaddr *)&address, sizeof(address)) ||
	    recv(fd, message, sizeof(message) - 1, 0) < 0)
		err(1, "%s", argv[1]);
	sysprops_get("ro.sysprops.ready", ready, sizeof(ready), NULL);
	printf("%s%s\n", message, ready);
	return 0;
}
