// SPDX-License-Identifier: MIT
/* For SMALL=1: propd and the tools as one file, which goes by the name that it is called by. */

#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "multicall.h"

static const struct {
	const char *name;
	int (*main)(int argc, char **argv);
} programs[] = {
	{ "getprop", getprop_main }, { "propctl", propctl_main },	{ "propd", propd_main },
	{ "setprop", setprop_main }, { "watchprops", watchprops_main },
};

int main(int argc, char **argv)
{
	for (size_t i = 0; i < sizeof(programs) / sizeof(programs[0]); i++)
		if (!strcmp(program_invocation_short_name, programs[i].name))
			return programs[i].main(argc, argv);

	fputs("Run this through a link named getprop, propctl, propd, setprop or watchprops.\n",
	      stderr);
	return 2;
}
