// SPDX-License-Identifier: MIT
/*
 * give_up_often NAME VALUE [COUNT]: sets ctl.* and gives up on the answer almost at once, COUNT
 * times or until it is refused. With no COUNT it goes on for ever, through a backlog too.
 */
#include <err.h>
#include <stdlib.h>
#include <sysprops.h>

#define TIMEOUT_MS 5

int main(int argc, char **argv)
{
	bool for_ever = argc == 3;

	if (argc != 4 && !for_ever)
		errx(EXIT_FAILURE, "usage: give_up_often NAME VALUE [COUNT]");
	for (long done = 0; for_ever || done < strtol(argv[3], NULL, 10); done++) {
		struct sysprops_change change = { argv[1], argv[2], .timeout_ms = TIMEOUT_MS };
		int error = sysprops_apply(&change, NULL);

		if (for_ever && error == -SYSPROPS_E_BACKLOG)
			continue;
		if (error && error != -SYSPROPS_E_TIMEOUT)
			errx(EXIT_FAILURE, "%s", sysprops_strerror(error));
	}
	return EXIT_SUCCESS;
}
