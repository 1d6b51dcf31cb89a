/* SPDX-License-Identifier: MIT */
/* propd.conf. Each key is a member here and a row in config.c. */
#ifndef SYSPROPS_PARSE_CONFIG_H
#define SYSPROPS_PARSE_CONFIG_H

#include "parse/area_format.h"
#include "parse/release.h"
#include "parse/text.h"
#include "util/map.h"

#define CONFIG_PATH "/etc/sysprops/propd.conf"

/* A path is NULL when it is switched off, or left to the system. */
struct config {
	enum dialect dialect;
	unsigned int android_version; /* the major number, or 0 */
	const struct release *release; /* that version's, or else the dialect's */
	char *device;
	char *run_dir;

	bool read_control;
	bool acl;
	struct strings acl_files;
	struct strings contexts_files; /* empty, and not given, for Android's */
	bool load_policy;
	bool enforcing;
	char *policy_file;
	char *file_contexts;

	struct strings prop_files; /* empty, and not given, for Android's */
	char *local_prop_file;
	char *device_tree_dir;
	char *cmdline_file;
	char *bootconfig_file;

	char *persist_dir;
	char *persist_mount; /* NULL, and not given, for the one in fstab */
	bool persist_journal;
	unsigned int persist_delay; /* in milliseconds */
	char *socket;
	char *android_area;
	enum android_area_format android_area_format;

	bool android_rc; /* read the release's rc files before rc_files */
	struct strings rc_files;
	char *service_socket_dir;
	struct map systemd_units; /* from a service's name to its unit's */

	/* The keys that the file gave, each with its struct place. */
	struct map given;
};

/* Fills @config with the defaults and then @text's keys. A bad line is reported and skipped. */
void config_parse(struct config *config, struct text *text, struct diag *diag);
void config_set_release(struct config *config, const struct release *release);
bool config_is_given(const struct config *config, const char *key);
void config_free(struct config *config);

#endif /* SYSPROPS_PARSE_CONFIG_H */
