// SPDX-License-Identifier: GPL-2.0
/* Nothing here is called with a lock held. */

#include <linux/mm.h>
#include <linux/slab.h>

#include "usercopy.h"

struct args_head {
	u32 size;
	u32 flags;
};

/*
 * Every structure is still at its first size. One that grows will need that
 * size passed in as well, so that older callers get zeros for the rest.
 */
int sysprops_copy_args(void *args, size_t size, const void __user *from, u32 known_flags)
{
	const struct args_head *head = args;
	u32 stated;

	if (copy_from_user(args, from, size)) {
		/* A structure that is too short may end where its page does. */
		if (!get_user(stated, (const u32 __user *)from) && stated < size)
			return -SYSPROPS_E_MALFORMED;
		return -EFAULT;
	}

	if (unlikely(head->size != size)) {
		int zeroed;

		if (head->size < size || head->size > SZ_4K)
			return -SYSPROPS_E_MALFORMED;
		zeroed = check_zeroed_user(from + size, head->size - size);
		if (zeroed <= 0)
			return zeroed ?: -SYSPROPS_E_NEWER;
	}
	return head->flags & ~known_flags ? -SYSPROPS_E_FLAGS : 0;
}

static int copy_without_nul(struct sysprops_copy *copy, u64 from, u32 len,
			    struct sysprops_text *text, int refusal)
{
	int err = sysprops_copy_text(copy, from, len, text);

	if (err)
		return err;
	return strlen(text->data) == len ? 0 : refusal;
}

int sysprops_copy_name(struct sysprops_copy *copy, u64 from, u32 len, struct sysprops_text *name)
{
	if (len > SYSPROPS_NAME_MAX)
		return -SYSPROPS_E_NAME_LONG;
	return copy_without_nul(copy, from, len, name, -SYSPROPS_E_NAME);
}

int sysprops_copy_note(struct sysprops_copy *copy, u64 from, u32 len, struct sysprops_text *note)
{
	if (len > SYSPROPS_TEXT_MAX)
		return -SYSPROPS_E_MALFORMED;
	return copy_without_nul(copy, from, len, note, -SYSPROPS_E_MALFORMED);
}

void *sysprops_copy_array(u64 from, u32 count, u32 max_count, size_t size)
{
	if (count > max_count)
		return ERR_PTR(-SYSPROPS_E_MALFORMED);
	return count ? vmemdup_user(sysprops_user_pointer(from), count * size) : NULL;
}

int sysprops_give_reason(const char *reason, u64 reply, int err)
{
	struct sysprops_reply __user *to = sysprops_user_pointer(reply);

	return reply && copy_to_user(to->text, reason, strlen(reason) + 1) ? -EFAULT : err;
}
