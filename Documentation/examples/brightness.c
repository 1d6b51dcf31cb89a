// SPDX-License-Identifier: MIT
/*
 * Read a property, set it so that it survives a reboot, or follow its changes.
 *
 *	cc brightness.c -o brightness $(pkg-config --cflags --libs sysprops)
 *	./brightness [VALUE | --follow]
 */
#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <sysprops.h>

#define BRIGHTNESS "persist.display.brightness"

static int show(void)
{
	int64_t brightness = 50; /* stays if the property is unset */
	int error = sysprops_get_int(BRIGHTNESS, &brightness);

	if (error && error != -SYSPROPS_E_UNSET)
		return error;
	printf("brightness is %" PRId64 "\n", brightness);
	fflush(stdout);
	return 0;
}

static int follow(void)
{
	uint64_t serial;
	int error;

	/* The serial is taken before the value, so no change can fall between them. */
	sysprops_serial(BRIGHTNESS, &serial);
	do {
		error = show();
		if (!error)
			error = sysprops_wait(BRIGHTNESS, &serial, SYSPROPS_FOREVER);
	} while (!error);
	return error;
}

int main(int argc, char **argv)
{
	int error;

	if (argc < 2)
		error = show();
	else if (!strcmp(argv[1], "--follow"))
		error = follow();
	else
		error = sysprops_set(BRIGHTNESS, argv[1]);

	if (error)
		fprintf(stderr, BRIGHTNESS ": %s\n", sysprops_strerror(error));
	return error ? 1 : 0;
}
