// SPDX-License-Identifier: GPL-2.0
/*
 * Finds the watches that a change concerns, and queues its event for them.
 *
 * Even waking a watch would let its creator spell out a protected name, prefix by
 * prefix, so an event is judged before it is queued. SELinux cannot be asked under
 * the lock. Its answer for each label is therefore kept with the watch until the
 * policy changes, as a page stays mapped until then. read() asks again.
 */

#include <linux/sched/signal.h>

#include "access.h"
#include "store.h"
#include "watch_private.h"

/* How many questions for SELinux are gathered in one hold of the lock. */
#define QUESTIONS_MAX 16

static void put(struct sysprops_watch *watch, const struct sysprops_event *event,
		const struct sysprops_event_header *header)
{
	static const char padding[8];
	unsigned int text_size = event->name.len + 1 + event->value.len;

	kfifo_in(&watch->queue, header, sizeof(*header));
	kfifo_in(&watch->queue, event->name.data, event->name.len + 1);
	kfifo_in(&watch->queue, event->value.data, event->value.len);
	kfifo_in(&watch->queue, padding, header->size - sizeof(*header) - text_size);
	sysprops_stream_wake(watch->stream);
}

static struct sysprops_event_header header_for(const struct sysprops_watch *watch,
					       const struct sysprops_event *event)
{
	struct sysprops_event_header header =
		sysprops_event_header(event, watch->pid_ns, watch->cred->user_ns);
	struct task_struct *setter;

	if (watch->flags & SYSPROPS_WATCH_SESSIONS) {
		rcu_read_lock();
		setter = pid_task(event->pid, PIDTYPE_PID);
		header.pid = setter ? task_session_nr_ns(setter, watch->pid_ns) : 0;
		rcu_read_unlock();
	}
	return header;
}

static void put_overflow(struct sysprops_watch *watch, u64 serial, u32 flags)
{
	struct sysprops_event event = {
		.type = SYSPROPS_EVENT_OVERFLOW,
		.flags = flags,
		.serial = serial,
		.name = SYSPROPS_TEXT(""),
		.value = SYSPROPS_TEXT(""),
		.uid = GLOBAL_ROOT_UID,
	};
	struct sysprops_event_header header = header_for(watch, &event);

	if (watch->overflowed && !kfifo_is_empty(&watch->queue))
		return;
	watch->overflowed = true;
	watch->stream->store->watches.overflows++;
	put(watch, &event, &header);
}

typedef bool visit_fn(struct sysprops_watch *watch, void *cookie);

/* Of the watches that have the first @len bytes of @name, which have this @hash. */
static __always_inline bool find_by_hash(struct sysprops_watches *watches,
					 struct sysprops_text name, unsigned int len, u32 hash,
					 visit_fn *visit, void *cookie)
{
	struct prefix *prefix;

	hash_for_each_possible(watches->prefixes, prefix, link, hash)
		if (prefix->hash == hash && prefix->text.len == len &&
		    (len == name.len || !(prefix->watch->flags & SYSPROPS_WATCH_NAMES)) &&
		    !memcmp(prefix->text.data, name.data, len) && visit(prefix->watch, cookie))
			return true;
	return false;
}

/* Calls @visit for each match of @name until it returns true, and returns whether it did. */
static __always_inline bool find_watch(struct sysprops_store *store, struct sysprops_text name,
				       visit_fn *visit, void *cookie)
{
	struct sysprops_watches *watches = &store->watches;
	unsigned int last = min(name.len, watches->longest);
	u32 hash = hash_of_empty(watches->key);

	lockdep_assert_held(&store->lock);

	if (watches->names_of_len[name.len] &&
	    find_by_hash(watches, name, name.len, hash_whole(watches->key, name), visit, cookie))
		return true;
	for (unsigned int len = 0; len <= last;
	     hash = extend_hash(watches->key, hash, name.data[len++]))
		if (watches->prefixes_of_len[len] &&
		    find_by_hash(watches, name, len, hash, visit, cookie))
			return true;
	return false;
}

static bool is_any(struct sysprops_watch *watch, void *unused)
{
	return true;
}

bool sysprops_is_watched(struct sysprops_store *store, struct sysprops_text name)
{
	return find_watch(store, name, is_any, NULL);
}

/* Returns a label of @audience that SELinux has yet to be asked about for @watch, or NULL. */
static struct sysprops_label *unjudged_label(struct sysprops_watch *watch,
					     const struct sysprops_audience *audience)
{
	u64 generation = watch->stream->store->watches.generation;

	if (unlikely(watch->generation != generation)) {
		bitmap_zero(watch->judged, SYSPROPS_LABELS_MAX + 1);
		watch->generation = generation;
	}
	for (size_t i = 0; i < ARRAY_SIZE(audience->rights); i++) {
		struct sysprops_label *label = audience->rights[i].label;

		if (label && !test_bit(label->number, watch->judged))
			return label;
	}
	return NULL;
}

static bool is_unjudged(struct sysprops_watch *watch, void *audience)
{
	return unjudged_label(watch, audience);
}

bool sysprops_watches_are_judged(struct sysprops_store *store, struct sysprops_text name,
				 const struct sysprops_audience *audience)
{
	return !find_watch(store, name, is_unjudged, (void *)audience);
}

struct questions {
	const struct sysprops_audience *audience;
	u64 generation;
	unsigned int count;
	struct question {
		struct sysprops_watch *watch;
		struct sysprops_label *label;
	} list[QUESTIONS_MAX];
};

static bool add_question(struct sysprops_watch *watch, void *cookie)
{
	struct questions *questions = cookie;
	struct sysprops_label *label = unjudged_label(watch, questions->audience);

	if (label) {
		refcount_inc(&watch->refs);
		questions->list[questions->count++] = (struct question){ watch, label };
	}
	return questions->count == QUESTIONS_MAX;
}

static int ask_selinux(struct sysprops_store *store, struct question question, u64 generation)
{
	struct sysprops_watch *watch = question.watch;
	const struct cred *setter = override_creds(watch->cred);
	int err = sysprops_may_read_label(question.label, NULL, SYSPROPS_NOAUDIT);

	revert_creds(setter);
	if (err == -ENOMEM)
		return err;

	spin_lock(&store->lock);
	if (watch->generation == generation) {
		__set_bit(question.label->number, watch->judged);
		__assign_bit(question.label->number, watch->readable, !err);
	}
	spin_unlock(&store->lock);
	return 0;
}

int sysprops_watches_judge(struct sysprops_store *store, struct sysprops_text name,
			   const struct sysprops_audience *audience)
{
	struct questions questions = { .audience = audience };
	bool more = true;
	int err = 0;

	while (more && !err && !fatal_signal_pending(current)) {
		spin_lock(&store->lock);
		questions.generation = store->watches.generation;
		more = store->rules == audience->rules &&
		       find_watch(store, name, add_question, &questions);
		spin_unlock(&store->lock);

		while (questions.count) {
			struct question question = questions.list[--questions.count];

			err = err ?: ask_selinux(store, question, questions.generation);
			sysprops_watch_put(question.watch);
		}
		cond_resched();
	}
	return err;
}

static bool rows_admit_creator(const struct sysprops_watch *watch,
			       const struct sysprops_audience *audience)
{
	const struct cred *setter;
	bool admitted;

	if (!audience->rules->read_row_count)
		return true;
	setter = override_creds(watch->cred);
	admitted = sysprops_read_rows_admit(audience);
	revert_creds(setter);
	return admitted;
}

static bool labels_admit_creator(const struct sysprops_watch *watch,
				 const struct sysprops_audience *audience)
{
	for (size_t i = 0; i < ARRAY_SIZE(audience->rights); i++) {
		const struct sysprops_label *label = audience->rights[i].label;

		if (label && !test_bit(label->number, watch->readable))
			return false;
	}
	return true;
}

struct offer {
	const struct sysprops_event *event;
	const struct sysprops_audience *audience;
	u64 group;
};

static bool make_offer(struct sysprops_watch *watch, void *cookie)
{
	const struct offer *offer = cookie;
	bool judged = !unjudged_label(watch, offer->audience);
	struct sysprops_event_header header;

	if (watch->last_serial == offer->event->serial ||
	    !rows_admit_creator(watch, offer->audience) ||
	    (judged && !labels_admit_creator(watch, offer->audience)))
		return false;

	header = header_for(watch, offer->event);
	header.flags = watch->last_group == offer->group ? EVENT_CONTINUES : 0;
	watch->last_serial = offer->event->serial;
	watch->last_group = offer->group;
	if (!judged || header.size + OVERFLOW_SIZE > kfifo_avail(&watch->queue)) {
		put_overflow(watch, header.serial, header.flags);
	} else {
		watch->overflowed = false;
		put(watch, offer->event, &header);
	}
	return false;
}

void sysprops_watches_notify(struct sysprops_store *store, const struct sysprops_event *event,
			     const struct sysprops_audience *audience, u64 group)
{
	find_watch(store, event->name, make_offer, &(struct offer){ event, audience, group });
}
