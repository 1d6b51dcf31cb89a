/* SPDX-License-Identifier: MIT */
/* What the files of propctl check share. */
#ifndef TOOLS_CHECK_H
#define TOOLS_CHECK_H

#include "file_kind.h"
#include "parse/config.h"
#include "parse/rc/rc.h"
#include "parse/rules/acl.h"

struct check {
	/* From the options. */
	const char *root;
	const char *config_path;
	const char *cmdline;
	const struct release *release; /* or NULL for the configuration's */
	enum file_kind kind; /* FILE_KIND_COUNT to guess */
	bool derive;
	struct strings asked; /* the names in --set and --event */

	struct diag diag;
	struct config config;
	bool has_contexts;
	struct contexts contexts;
	struct acl acl;
	struct props props;
	struct rc_script script; /* an outline */
	/* The values of the --set options so far. */
	struct map sets;
};

/* Each reads what it is given into @check. */
void check_files(struct check *check, char *const *paths);
void check_tree(struct check *check);

/* The steps that those two share. */
void check_take_config(struct check *check, struct text *text);
void check_finish_rules(struct check *check);
void check_seapp(struct check *check, struct text *text);
void check_mac_permissions(struct check *check, const char *path, const char *bytes, size_t len);
struct rc_source check_rc_source(struct check *check, const struct release *release);
/* @tree is NULL unless the programs should be there. */
void check_finish_rc(struct check *check, const char *tree);
/* An expand_lookup_fn, whose cookie is a struct check. */
const char *check_look_up(void *cookie, const char *name);

/* Reports the users, groups and socket paths that would keep a service in the tree from starting. */
void check_services(struct check *check);

#endif /* TOOLS_CHECK_H */
