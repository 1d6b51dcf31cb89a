/* SPDX-License-Identifier: MIT */
/* Acts on the ways to ask for a reload, and on the selinux.* properties. */
#ifndef SYSPROPS_BOOT_RELOAD_H
#define SYSPROPS_BOOT_RELOAD_H

#include "propd/core/propd.h"

struct reload_hooks {
	/* A reload has opened names that a broken rule had closed. */
	void (*reopened)(void);
	/* Returns NULL, or a static sentence on what a reload leaves undone. */
	const char *(*advise)(void);
};

int reload_start(const struct propd *propd);
void reload_set_hooks(const struct reload_hooks *hooks);
void reload_on_request(const struct sysprops_event *event);
void reload_report(struct buffer *report);

#endif /* SYSPROPS_BOOT_RELOAD_H */
