/* SPDX-License-Identifier: GPL-2.0 */
/* Brings arguments in from userspace, each byte once. */
#ifndef _SYSPROPS_USERCOPY_H
#define _SYSPROPS_USERCOPY_H

#include <linux/slab.h>
#include <linux/uaccess.h>

#include "text.h"

/* A copied string, which needs an allocation only if it is long. */
struct sysprops_copy {
	char *allocated;
	char in_place[96];
};

/* On a 32-bit kernel, an address with high bits is one that faults, not its low half. */
static inline void __user *sysprops_user_pointer(u64 address)
{
	return u64_to_user_ptr(min_t(u64, address, ULONG_MAX));
}

/* Copies a structure that starts with its size, and refuses flags outside @known_flags. */
int sysprops_copy_args(void *args, size_t size, const void __user *from, u32 known_flags);

/* Call sysprops_copy_free() afterwards, even on failure. @len has been bounded. */
static __always_inline int sysprops_copy_text(struct sysprops_copy *copy, u64 from, u32 len,
					      struct sysprops_text *text)
{
	char *to = copy->in_place;

	if (unlikely(len >= sizeof(copy->in_place))) {
		copy->allocated = kvmalloc(len + 1, GFP_KERNEL_ACCOUNT);
		if (!copy->allocated)
			return -ENOMEM;
		to = copy->allocated;
	}
	if (len && copy_from_user(to, sysprops_user_pointer(from), len))
		return -EFAULT;

	to[len] = '\0';
	*text = (struct sysprops_text){ to, len };
	return 0;
}

static inline void sysprops_copy_free(struct sysprops_copy *copy)
{
	if (unlikely(copy->allocated))
		kvfree(copy->allocated);
}

/* Like sysprops_copy_text(), for a name or for the daemon's words, which hold no NUL. */
int sysprops_copy_name(struct sysprops_copy *copy, u64 from, u32 len, struct sysprops_text *name);
int sysprops_copy_note(struct sysprops_copy *copy, u64 from, u32 len, struct sysprops_text *note);

/* Once the work is done its result is what matters, so a bad pointer must be found before. */
static inline int sysprops_clear_reply(u64 reply)
{
	const size_t blank_size = offsetof(struct sysprops_reply, text) + 1;

	return reply && clear_user(sysprops_user_pointer(reply), blank_size) ? -EFAULT : 0;
}

/* Puts @reason in the caller's @reply, if there is one. Returns @err, or -EFAULT. */
int sysprops_give_reason(const char *reason, u64 reply, int err);

/* Returns memory for kvfree(), or an error pointer. */
void *sysprops_copy_array(u64 from, u32 count, u32 max_count, size_t size);

#endif /* _SYSPROPS_USERCOPY_H */
