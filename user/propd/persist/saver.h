/* SPDX-License-Identifier: MIT */
/* Does the disk's work: for one thread at a time, but for saver_report(). */
#ifndef SYSPROPS_PERSIST_SAVER_H
#define SYSPROPS_PERSIST_SAVER_H

#include "propd/core/propd.h"
#include "util/buffer.h"

enum saver_result {
	SAVER_IDLE, /* there was nothing to save */
	SAVER_SAVED,
	SAVER_FAILED, /* the module keeps what failed until it is asked to retry */
	SAVER_BROKEN, /* the module cannot be read */
};

/* Takes the saver's role. Returns a descriptor that polls readable for work, or a negative errno. */
int saver_open(const struct propd *propd);

/* Loads the saved values: always, or only if the directory is not the one last loaded. */
void saver_load(bool always);

/* Saves one batch. Sets @more if further changes may be waiting that poll() would not show. */
enum saver_result saver_save(bool *more);

void saver_report(struct buffer *report);

#endif /* SYSPROPS_PERSIST_SAVER_H */
