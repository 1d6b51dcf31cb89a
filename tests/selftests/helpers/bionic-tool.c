// SPDX-License-Identifier: MIT
/* Stands for Android's getprop NAME and setprop NAME VALUE: it knows only bionic's files and socket. */
#include <stdio.h>

#include "../lib/bionic_reader.h"
#include "../lib/property_client.h"

int main(int argc, char **argv)
{
	if (argc == 3)
		return client_set(argv[1], argv[2]) != 0;
	if (argc != 2)
		return 2;
	bionic_open("/dev/__properties__");
	puts(bionic_get(argv[1]));
	return 0;
}
