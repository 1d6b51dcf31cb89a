/* SPDX-License-Identifier: MIT */
/* Keeps the files that propd has refused, for "propctl status". */
#ifndef SYSPROPS_CORE_REFUSED_H
#define SYSPROPS_CORE_REFUSED_H

#include "parse/diag.h"
#include "util/buffer.h"

/*
 * Forgets the refusals of one @kind of file, such as "rc", and returns a diag for reading those files
 * afresh. It logs each message, and notes each error about a whole file. @kind must last.
 */
struct diag refused_begin(const char *kind);
void refused_report(struct buffer *report);

#endif /* SYSPROPS_CORE_REFUSED_H */
