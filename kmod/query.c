// SPDX-License-Identifier: GPL-2.0
/* Rules are public, as property_contexts is on Android. What concerns a value is not. */

#include <linux/pid_namespace.h>

#include "access.h"
#include "query.h"
#include "store.h"

static void describe_rule(const struct sysprops_context *context,
			  struct sysprops_explanation *answer)
{
	answer->rule_line = context->line;
	strscpy(answer->rule_file, context->file, sizeof(answer->rule_file));
	strscpy(answer->rule, context->pattern, sizeof(answer->rule));
	strscpy(answer->label, context->label->set.context, sizeof(answer->label));
	strscpy(answer->type, context->type_spelling, sizeof(answer->type));
}

static void describe_value(const struct sysprops_prop *prop, struct sysprops_explanation *answer)
{
	answer->origin = prop->origin;
	answer->serial = sysprops_prop_serial(prop);
	answer->time = prop->time;
	answer->pid = task_active_pid_ns(current) == &init_pid_ns ? prop->pid : 0;
	answer->uid = from_kuid_munged(current_user_ns(), prop->uid);
	strscpy(answer->note, prop->note ?: "", sizeof(answer->note));
}

int sysprops_explain(struct sysprops_store *store, struct sysprops_text name, bool audit_read,
		     struct sysprops_explanation *answer)
{
	const struct sysprops_prop *prop;
	struct sysprops_match match;
	struct sysprops_heap *heap;
	int err = sysprops_store_lock(store);

	if (err)
		return err;

	prop = sysprops_index_find(&store->table.index, name);
	match = sysprops_rules_match(store->rules, name);
	heap = sysprops_context_heap(store->rules, match.context, name,
				     prop ? sysprops_prop_value(prop) : SYSPROPS_TEXT(""));
	describe_rule(match.context, answer);

	answer->read_result =
		sysprops_may_read(heap, name.data, audit_read ? SYSPROPS_TRYING : SYSPROPS_ASKING);
	answer->set_result = sysprops_may_set(store->rules, match, name, SYSPROPS_ASKING);
	/* The names that ctl.* is judged by have a $ in them. */
	if (!sysprops_text_starts(name, SYSPROPS_CTL_PREFIX))
		answer->set_result = sysprops_check_name(name.data, name.len) ?: answer->set_result;
	if (!answer->set_result && prop && sysprops_text_starts(name, SYSPROPS_RO_PREFIX))
		answer->set_result = -SYSPROPS_E_READ_ONLY;

	if (!answer->read_result) {
		answer->unsaved = !!sysprops_saver_find(&store->saver, name);
		if (prop)
			describe_value(prop, answer);
	}

	sysprops_store_unlock(store);
	return answer->read_result == -ENOMEM || answer->set_result == -ENOMEM ? -ENOMEM : 0;
}

int sysprops_status(struct sysprops_store *store, struct sysprops_status_args *status)
{
	const struct sysprops_index *index = &store->table.index;
	int err = sysprops_store_lock(store);

	if (err)
		return err;

	*status = (struct sysprops_status_args){
		.size = min_t(u32, status->size, sizeof(*status)),
		.version = SYSPROPS_AREA_VERSION,
		.selinux = sysprops_lsm_state(),
		.rules_loads = store->rules_loads,
		.rules_flags = store->rules->flags,
		.labels = store->rules->label_count,
		.context_rules = store->rules->context_count,
		.acl_rules = store->rules->acl_count,
		.roles = (store->server.stream ? BIT(SYSPROPS_ROLE_SERVER) : 0) |
			 (store->saver.stream ? BIT(SYSPROPS_ROLE_SAVER) : 0),
		.properties = index->live,
		.properties_max = sysprops_limits.max_properties,
		.watches = store->watches.count,
		.unsaved = store->saver.count,
		.requests = store->server.count,
		.memory = store->area.memory,
		.memory_max = sysprops_memory_max(),
		.bookkeeping = index->live * sizeof(struct sysprops_prop) +
			       index->size * sizeof(*index->props) + store->note_bytes,
		.serial = sysprops_table_serial(&store->table),
		.refusals = store->refusals,
		.overflows = store->watches.overflows,
		.store_id = store->id,
	};

	sysprops_store_unlock(store);
	return 0;
}
