// SPDX-License-Identifier: MIT
/* label FILE [CONTEXT]: prints or sets a file's SELinux context, which busybox cannot. */
#include <err.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/xattr.h>

#define ATTRIBUTE "security.selinux"

int main(int argc, char **argv)
{
	char context[4096] = "";

	if (argc == 3) {
		if (lsetxattr(argv[1], ATTRIBUTE, argv[2], strlen(argv[2]) + 1, 0))
			err(EXIT_FAILURE, "%s", argv[1]);
	} else if (argc == 2) {
		if (lgetxattr(argv[1], ATTRIBUTE, context, sizeof(context) - 1) < 0)
			err(EXIT_FAILURE, "%s", argv[1]);
		puts(context);
	} else {
		errx(EXIT_FAILURE, "usage: label FILE [CONTEXT]");
	}
	return EXIT_SUCCESS;
}
