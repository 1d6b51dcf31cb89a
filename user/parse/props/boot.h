/* SPDX-License-Identifier: MIT */
/* What the boot loader passes: ro.boot.*, and the names copied from it. */
#ifndef SYSPROPS_PARSE_PROPS_BOOT_H
#define SYSPROPS_PARSE_PROPS_BOOT_H

#include "parse/config.h"
#include "parse/props/props.h"

/* Reads the device tree, the command line and bootconfig; the first to give a name wins. */
void boot_read(struct props *props, const struct config *config);
/* Its last step: ro.hardware and its like, from the values under ro.boot. */
void boot_copy(struct props *props);

void boot_parse_cmdline(struct props *props, struct text *text);
void boot_parse_bootconfig(struct props *props, struct text *text);

#endif /* SYSPROPS_PARSE_PROPS_BOOT_H */
