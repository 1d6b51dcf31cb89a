/* SPDX-License-Identifier: MIT */
/* What the files of "propctl app" share. */
#ifndef TOOLS_PROPCTL_APP_H
#define TOOLS_PROPCTL_APP_H

#include "parse/apps/seapp.h"

/* The command line. */
struct app_query {
	struct seapp_app app;
	struct strings seapp_files;
	struct strings mac_files;
	struct strings certificate_files;
	struct strings signatures;
	struct strings booleans_on;
	struct strings booleans_off;
	/* NULL, or what to run as the app. */
	char **command;
};

/* Exits after a bad call. */
void app_read_query(struct app_query *query, int argc, char **argv);
void app_free_query(struct app_query *query);

/* Returns 1 or 0 for a boolean of the running policy, or -1 if there is none. */
int app_get_boolean(const char *name);

/* Moves this process into @context. Returns false, having said why. */
bool app_enter_context(const char *context);

#endif /* TOOLS_PROPCTL_APP_H */
