/* SPDX-License-Identifier: GPL-2.0 */
/* Tracepoints. They carry no value, because whoever traces may have no right to it. */
#undef TRACE_SYSTEM
#define TRACE_SYSTEM sysprops

#if !defined(_SYSPROPS_TRACE_H) || defined(TRACE_HEADER_MULTI_READ)
#define _SYSPROPS_TRACE_H

#include <linux/cred.h>
#include <linux/tracepoint.h>

/* clang-format off */
DECLARE_EVENT_CLASS(sysprops_outcome,
	TP_PROTO(const char *name, u32 name_len, u32 value_len, int error),
	TP_ARGS(name, name_len, value_len, error),
	TP_STRUCT__entry(__dynamic_array(char, name, name_len + 1)
			 __field(u32, value_len)
			 __field(uid_t, uid)
			 __field(int, error)),
	TP_fast_assign(strscpy(__get_str(name), name, name_len + 1);
		       __entry->value_len = value_len;
		       __entry->uid = from_kuid(&init_user_ns, current_euid());
		       __entry->error = error;),
	TP_printk("name=%s value_len=%u uid=%u error=%d", __get_str(name), __entry->value_len,
		  __entry->uid, __entry->error));

DEFINE_EVENT(sysprops_outcome, sysprops_set,
	     TP_PROTO(const char *name, u32 name_len, u32 value_len, int error),
	     TP_ARGS(name, name_len, value_len, error));

DEFINE_EVENT(sysprops_outcome, sysprops_delete,
	     TP_PROTO(const char *name, u32 name_len, u32 value_len, int error),
	     TP_ARGS(name, name_len, value_len, error));

DEFINE_EVENT(sysprops_outcome, sysprops_refusal,
	     TP_PROTO(const char *name, u32 name_len, u32 value_len, int error),
	     TP_ARGS(name, name_len, value_len, error));
/* clang-format on */

#endif /* _SYSPROPS_TRACE_H */

#undef TRACE_INCLUDE_PATH
#define TRACE_INCLUDE_PATH kmod
#undef TRACE_INCLUDE_FILE
#define TRACE_INCLUDE_FILE trace
#include <trace/define_trace.h>
