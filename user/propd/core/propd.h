/* SPDX-License-Identifier: MIT */
/* What all parts of the daemon share. */
#ifndef SYSPROPS_CORE_PROPD_H
#define SYSPROPS_CORE_PROPD_H

#include <sysprops.h>

#include "parse/config.h"

#define PROPD_READY "ro.sysprops.ready"

struct contexts;

/* Fixed before any part starts, and there until the process ends. */
struct propd {
	struct config config;
	/* False if an earlier propd got as far as PROPD_READY with this store. */
	bool first_start;
	/* Tells this store's files in config.run_dir from those of another, or of one unloaded. */
	uint64_t store_id;
	/* SYSPROPS_RULES_*, as the configuration has them. */
	uint32_t rules_flags;
	/* The file is NULL unless it has a bad line: the first, and any that bears on those rules. */
	struct place config_fault;
	struct place contexts_doubt;
	struct place acl_doubt;
	/* $NOTIFY_SOCKET, or NULL. It is taken out of the environment that children get. */
	const char *notify_socket;

	/* What upper parts add to lower ones. The module has taken new rules: */
	void (*on_rules)(const struct propd *propd, const struct contexts *contexts,
			 struct diag *diag);
	/* A reload has opened names that a broken rule had closed. */
	void (*on_reopened)(void);
	/* Returns NULL, or a static sentence on what a reload leaves undone. */
	const char *(*advise)(void);
	/* May be NULL. Edited rc files are in force; it adds a line for each consequence. */
	void (*on_script)(const struct propd *propd, struct buffer *news);
};

/* An expand_lookup_fn for live properties, for the main thread. It needs no cookie. */
const char *propd_lookup(void *cookie, const char *name);
enum sysprops_selinux propd_selinux(void);
/* Gives freed memory back to the system. */
void propd_release_memory(void);

#endif /* SYSPROPS_CORE_PROPD_H */
