/* SPDX-License-Identifier: MIT */
/* Names, values and prefixes on a command line. Each check says what is wrong before it fails. */
#ifndef TOOLS_ARGUMENT_H
#define TOOLS_ARGUMENT_H

#include <stdbool.h>

bool argument_check_name(const char *name);
bool argument_check_value(const char *value);

/* Fails for a prefix that no name can have, and turns * into "". A NULL ends @prefixes. */
bool argument_take_prefixes(char **prefixes);

#endif /* TOOLS_ARGUMENT_H */
