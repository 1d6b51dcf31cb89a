// SPDX-License-Identifier: MIT
/*
 * give_up_often NAME VALUE COUNT: sets ctl.* and gives up on the answer almost at once, COUNT times
 * or until it is refused.
 */
#include <err.h>
#include <stdlib.h>
#include <sysprops.h>

#define TIMEOUT_MS 5

int main(int argc, char **argv)
{
	if (argc != 4)
		errx(EXIT_FAILURE, "usage: give_up_often NAME VALUE COUNT");
	for (long left = strtol(argv[3], NULL, 10); left > 0; left--) {
		struct sysprops_change change = { argv[1], argv[2], .timeout_ms = TIMEOUT_MS };
		int error = sysprops_apply(&change, NULL);

		if (error && error != -SYSPROPS_E_TIMEOUT)
			errx(EXIT_FAILURE, "%s", sysprops_strerror(error));
	}
	return EXIT_SUCCESS;
}
