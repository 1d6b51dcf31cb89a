// SPDX-License-Identifier: GPL-2.0
/*
 * Prefixes are hashed, so a set costs the same however many watches it does not
 * concern. Each queue is allocated whole, and paid for, by whoever asks for it.
 *
 * Even waking a watch would let its creator spell out a protected name, prefix by
 * prefix, so an event is judged before it is queued. SELinux cannot be asked under
 * the lock. Its answer for each label is therefore kept with the watch until the
 * policy changes, as a page stays mapped until then. read() asks again.
 */

#include <linux/kfifo.h>
#include <linux/pid_namespace.h>
#include <linux/slab.h>

#include "access.h"
#include "store.h"

/* An overflow event, for which there is always room. */
#define OVERFLOW_SIZE (sizeof(struct sysprops_event_header) + 8)

/* In the queue only: the event before this one is of the same transaction. */
#define EVENT_CONTINUES BIT(31)

/* How many questions for SELinux are gathered in one hold of the lock. */
#define QUESTIONS_MAX 16

struct prefix {
	struct hlist_node link;
	struct sysprops_watch *watch;
	struct sysprops_text text;
	u32 hash;
};

struct sysprops_watch {
	refcount_t refs; /* the stream, and setters that are judging it */
	struct sysprops_stream *stream;
	const struct cred *cred;
	struct pid_namespace *pid_ns;
	kuid_t payer;
	u32 flags;
	bool overflowed; /* the last event queued says so */
	u64 last_serial; /* two prefixes may match one change */
	u64 last_group;
	/* By the label's number: whether SELinux was asked about the creator, and its answer. */
	u64 generation;
	DECLARE_BITMAP(judged, SYSPROPS_LABELS_MAX + 1);
	DECLARE_BITMAP(readable, SYSPROPS_LABELS_MAX + 1);
	struct kfifo queue;
	void *queue_memory;
	char *strings;
	unsigned int prefix_count;
	struct prefix prefixes[];
};

static u32 extend_hash(u32 hash, char next)
{
	return hash * 33 + (u8)next;
}

static u32 hash_whole(struct sysprops_text name)
{
	return sysprops_hash(GOLDEN_RATIO_64, name.data, name.len);
}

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

static void put_watch(struct sysprops_watch *watch)
{
	if (!refcount_dec_and_test(&watch->refs))
		return;
	put_cred(watch->cred);
	put_pid_ns(watch->pid_ns);
	kvfree(watch->queue_memory);
	kvfree(watch->strings);
	kvfree(watch);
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
	u32 hash = 0;

	lockdep_assert_held(&store->lock);

	if (watches->names_of_len[name.len] &&
	    find_by_hash(watches, name, name.len, hash_whole(name), visit, cookie))
		return true;
	for (unsigned int len = 0; len <= last; hash = extend_hash(hash, name.data[len++]))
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
			put_watch(question.watch);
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

static bool watch_fill(struct sysprops_stream *stream, struct sysprops_event_buffer *buffer)
{
	struct sysprops_event_header *last = NULL, next;
	struct kfifo *queue = &stream->watch->queue;

	while (kfifo_out_peek(queue, &next, sizeof(next))) {
		if (last && (next.flags & EVENT_CONTINUES))
			last->flags = SYSPROPS_EVENT_MORE;
		if (next.size > buffer->size - buffer->used)
			return true;
		last = (void *)buffer->data + buffer->used;
		buffer->used += kfifo_out(queue, (void *)last, next.size);
		last->flags = 0;
	}
	return false;
}

static int may_have_event(struct sysprops_rules *rules, const struct sysprops_event_header *header)
{
	const char *text = (const char *)header + header->name_offset;
	struct sysprops_text name = { text, header->name_len };
	struct sysprops_text value = { text + name.len + 1, header->value_len };
	struct sysprops_audience audience;

	if (header->type == SYSPROPS_EVENT_OVERFLOW)
		return 0;
	sysprops_rules_audience(rules, NULL, name, value, &audience);
	return sysprops_may_read(&audience, NULL, SYSPROPS_NOAUDIT);
}

static void turn_into_overflow(struct sysprops_event_header *header)
{
	*header = (struct sysprops_event_header){
		.size = OVERFLOW_SIZE,
		.flags = header->flags,
		.serial = header->serial,
		.type = SYSPROPS_EVENT_OVERFLOW,
		.name_offset = sizeof(*header),
	};
	memset((char *)header + sizeof(*header), 0, OVERFLOW_SIZE - sizeof(*header));
}

/* The descriptor may have changed hands, and the rules too, since an event was queued. */
static void watch_filter(struct sysprops_stream *stream, struct sysprops_event_buffer *buffer)
{
	struct sysprops_rules *rules = sysprops_store_rules(stream->store);
	struct sysprops_event_header *last = NULL;
	size_t end = buffer->used;

	buffer->used = 0;
	for (size_t at = 0; at < end;) {
		struct sysprops_event_header *header = (void *)buffer->data + at;
		int err = may_have_event(rules, header);

		at += header->size;
		/* If it cannot be told whether this one was due, report a loss. */
		if (err == -ENOMEM)
			turn_into_overflow(header);
		if (!err || err == -ENOMEM) {
			last = memmove(buffer->data + buffer->used, header, header->size);
			buffer->used += last->size;
		} else if (last) {
			last->flags &= header->flags;
		}
	}
	sysprops_rules_put(rules);
}

static unsigned int *counts_by_len(struct sysprops_watches *watches,
				   const struct sysprops_watch *watch)
{
	return watch->flags & SYSPROPS_WATCH_NAMES ? watches->names_of_len :
						     watches->prefixes_of_len;
}

static void watch_close(struct sysprops_stream *stream)
{
	struct sysprops_store *store = stream->store;
	struct sysprops_watches *watches = &store->watches;
	struct sysprops_watch *watch = stream->watch;

	for (unsigned int i = 0; i < watch->prefix_count; i++) {
		hash_del(&watch->prefixes[i].link);
		counts_by_len(watches, watch)[watch->prefixes[i].text.len]--;
	}
	while (watches->longest && !watches->prefixes_of_len[watches->longest])
		watches->longest--;
	watches->count--;

	sysprops_refund(&store->quota, watch->payer, SYSPROPS_WATCHES, 1);
	sysprops_refund(&store->quota, watch->payer, SYSPROPS_QUEUE_BYTES,
			kfifo_size(&watch->queue));
}

static void watch_release(struct sysprops_stream *stream)
{
	put_watch(stream->watch);
}

static const struct sysprops_stream_ops watch_ops = {
	.fill = watch_fill,
	.filter = watch_filter,
	.close = watch_close,
	.release = watch_release,
};

u32 sysprops_watch_limit(u32 flags)
{
	if (flags & SYSPROPS_WATCH_NAMES && sysprops_is_root(sysprops_payer()))
		return SYSPROPS_WATCH_NAMES_MAX;
	return SYSPROPS_WATCH_PREFIXES_MAX;
}

static int count_prefixes(const char *prefixes, u32 size, u32 flags)
{
	int count = 0;

	if (prefixes[size - 1])
		return -SYSPROPS_E_MALFORMED;
	for (u32 at = 0, len; at < size; at += len + 1, count++) {
		len = strlen(prefixes + at);
		if (len > SYSPROPS_NAME_MAX)
			return -SYSPROPS_E_NAME_LONG;
	}
	return count > sysprops_watch_limit(flags) ? -SYSPROPS_E_MALFORMED : count;
}

static struct sysprops_watch *new_watch(const char *prefixes, u32 size, u32 queue_size, u32 flags)
{
	int count = count_prefixes(prefixes, size, flags);
	struct sysprops_watch *watch;

	if (count < 0)
		return ERR_PTR(count);
	watch = kvzalloc(struct_size(watch, prefixes, count), GFP_KERNEL_ACCOUNT);
	if (!watch)
		return ERR_PTR(-ENOMEM);

	refcount_set(&watch->refs, 1);
	watch->cred = get_current_cred();
	watch->pid_ns = get_pid_ns(task_active_pid_ns(current));
	watch->payer = sysprops_payer();
	watch->flags = flags;
	watch->prefix_count = count;
	watch->strings = kvmalloc(size, GFP_KERNEL_ACCOUNT);
	watch->queue_memory = kvmalloc(queue_size, GFP_KERNEL_ACCOUNT);
	if (!watch->strings || !watch->queue_memory ||
	    kfifo_init(&watch->queue, watch->queue_memory, queue_size)) {
		put_watch(watch);
		return ERR_PTR(-ENOMEM);
	}
	memcpy(watch->strings, prefixes, size);
	return watch;
}

static void enter_prefixes(struct sysprops_watches *watches, struct sysprops_watch *watch)
{
	const char *next = watch->strings;

	for (unsigned int i = 0; i < watch->prefix_count; i++, next++) {
		struct prefix *prefix = &watch->prefixes[i];

		prefix->watch = watch;
		prefix->text = (struct sysprops_text){ next, strlen(next) };
		for (; *next; next++)
			prefix->hash = extend_hash(prefix->hash, *next);
		if (watch->flags & SYSPROPS_WATCH_NAMES)
			prefix->hash = hash_whole(prefix->text);
		else
			watches->longest = max(watches->longest, prefix->text.len);

		hash_add(watches->prefixes, &prefix->link, prefix->hash);
		counts_by_len(watches, watch)[prefix->text.len]++;
	}
	watches->count++;
}

static int install(struct sysprops_stream *stream, struct sysprops_watch *watch)
{
	struct sysprops_quota *quota = &stream->store->quota;
	int err;

	if (stream->ops)
		return -SYSPROPS_E_TAKEN;

	err = sysprops_charge(quota, watch->payer, SYSPROPS_WATCHES, 1);
	if (err)
		return err;
	err = sysprops_charge(quota, watch->payer, SYSPROPS_QUEUE_BYTES, kfifo_size(&watch->queue));
	if (err) {
		sysprops_refund(quota, watch->payer, SYSPROPS_WATCHES, 1);
		return err;
	}

	watch->stream = stream;
	stream->watch = watch;
	WRITE_ONCE(stream->ops, &watch_ops);
	enter_prefixes(&stream->store->watches, watch);
	return 0;
}

int sysprops_watch_start(struct sysprops_stream *stream, const char *prefixes, u32 prefixes_len,
			 u32 queue_size, u32 flags)
{
	struct sysprops_watch *watch;
	int err;

	watch = prefixes_len ? new_watch(prefixes, prefixes_len, queue_size, flags) :
			       new_watch("", 1, queue_size, flags & ~SYSPROPS_WATCH_NAMES);
	if (IS_ERR(watch))
		return PTR_ERR(watch);

	do {
		sysprops_store_lock(stream->store);
		err = install(stream, watch);
		sysprops_store_unlock(stream->store);
	} while (sysprops_quota_try_again(&stream->store->quota, &err));

	if (err)
		put_watch(watch);
	return err;
}
