// SPDX-License-Identifier: MIT
/* set_often NAME COUNT [WIDTH]: sets NAME to 1, 2 and so on, padded with zeros to WIDTH. */
#include <err.h>
#include <stdio.h>
#include <stdlib.h>
#include <sysprops.h>

int main(int argc, char **argv)
{
	static char value[SYSPROPS_VALUE_SIZE];

	if (argc < 3)
		errx(EXIT_FAILURE, "usage: set_often NAME COUNT [WIDTH]");
	for (long i = 1; i <= strtol(argv[2], NULL, 10); i++) {
		int error;

		snprintf(value, sizeof(value), "%0*ld",
			 argv[3] ? (int)strtol(argv[3], NULL, 10) : 0, i);
		error = sysprops_set(argv[1], value);
		if (error)
			errx(EXIT_FAILURE, "%s", sysprops_strerror(error));
	}
	return EXIT_SUCCESS;
}
