/* SPDX-License-Identifier: GPL-2.0 */
/* Passes the daemon's calls to the role that they are for. All of these take the lock. */
#ifndef _SYSPROPS_ROLE_H
#define _SYSPROPS_ROLE_H

#include "stream.h"

int sysprops_role_attach(struct sysprops_stream *stream, enum sysprops_role role);
int sysprops_role_answer(struct sysprops_stream *stream, struct sysprops_text name, u64 serial,
			 int error, const char *text);
/* Has the saver handed @name again, because the disk lacks what it should hold. */
int sysprops_role_resave(struct sysprops_stream *stream, struct sysprops_text name);
bool sysprops_is_saver(struct sysprops_stream *stream);

#endif /* _SYSPROPS_ROLE_H */
