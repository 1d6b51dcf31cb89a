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
	answer->flags = prop->forced ? SYSPROPS_EXPLAIN_FORCED : 0;
	answer->serial = sysprops_prop_serial(prop);
	answer->time = prop->time;
	answer->pid = task_active_pid_ns(current) == &init_pid_ns ? prop->pid : 0;
	answer->uid = from_kuid_munged(current_user_ns(), prop->uid);
	strscpy(answer->note, prop->note ?: "", sizeof(answer->note));
}

/* Returns whether @name is set. */
static bool describe_state(struct sysprops_store *store, struct sysprops_text name,
			   struct sysprops_audience *audience, struct sysprops_explanation *answer)
{
	const struct sysprops_prop *prop;

	spin_lock(&store->lock);
	prop = sysprops_index_find(&store->table.index, name);
	sysprops_rules_audience(sysprops_rules_get(store->rules), NULL, name,
				prop ? sysprops_prop_value(prop) : SYSPROPS_TEXT(""), audience);
	answer->unsaved = !!sysprops_saver_find(&store->saver, name);
	if (prop)
		describe_value(prop, answer);
	spin_unlock(&store->lock);
	return prop;
}

int sysprops_explain(struct sysprops_store *store, struct sysprops_text name, bool audit_read,
		     struct sysprops_explanation *answer)
{
	struct sysprops_name_rules matched;
	struct sysprops_audience audience;
	bool is_set = describe_state(store, name, &audience, answer);
	int err;

	err = sysprops_may_read(&audience, name.data,
				audit_read ? SYSPROPS_AUDIT : SYSPROPS_NOAUDIT);
	if (err)
		memset(answer, 0, sizeof(*answer));
	answer->read_result = err;
	if (audience.rights[0].row || audience.rights[1].row)
		answer->flags |= SYSPROPS_EXPLAIN_READ_ROW;
	if (!sysprops_read_rows_admit(&audience))
		answer->flags |= SYSPROPS_EXPLAIN_NOT_IN_READ_ROW;

	matched = sysprops_rules_match(audience.rules, name);
	describe_rule(matched.context, answer);
	answer->set_result = sysprops_may_set(audience.rules, matched, name, SYSPROPS_NOAUDIT);
	/* The names that ctl.* is judged by have a $ in them. */
	if (!sysprops_text_starts(name, SYSPROPS_CTL_PREFIX))
		answer->set_result = sysprops_check_name(name.data, name.len) ?: answer->set_result;
	if (!answer->set_result && is_set && sysprops_text_starts(name, SYSPROPS_RO_PREFIX))
		answer->set_result = -SYSPROPS_E_READ_ONLY;

	sysprops_rules_put(audience.rules);
	return answer->read_result == -ENOMEM || answer->set_result == -ENOMEM ? -ENOMEM : 0;
}

void sysprops_status(struct sysprops_store *store, struct sysprops_status_args *status)
{
	const struct sysprops_index *index = &store->table.index;
	enum sysprops_selinux selinux = sysprops_lsm_state();

	spin_lock(&store->lock);
	*status = (struct sysprops_status_args){
		.size = min_t(u32, status->size, sizeof(*status)),
		.version = SYSPROPS_AREA_VERSION,
		.selinux = selinux,
		.rules_loads = store->rules_loads,
		.rules_flags = store->rules->flags,
		.labels = store->rules->label_count,
		.context_rules = store->rules->context_count,
		.acl_rules = store->rules->set_row_count + store->rules->read_row_count,
		.roles = (store->server.stream ? BIT(SYSPROPS_ROLE_SERVER) : 0) |
			 (store->saver.stream ? BIT(SYSPROPS_ROLE_SAVER) : 0),
		.properties = index->live,
		.properties_max = sysprops_limits.max_properties,
		.watches = store->watches.count,
		.unsaved = store->saver.count,
		.requests = store->server.count,
		.state = (store->rules->read_row_count ? SYSPROPS_STATE_READ_ROWS : 0) |
			 (sysprops_allow_force ? SYSPROPS_STATE_FORCE_ALLOWED : 0) |
			 (store->forced ? SYSPROPS_STATE_FORCED : 0),
		.memory = sysprops_table_memory(&store->table),
		.memory_max = sysprops_memory_max(),
		.bookkeeping = index->live * sizeof(struct sysprops_prop) +
			       index->size * sizeof(*index->props) + store->note_bytes,
		.serial = store->table.serial,
		.refusals = atomic64_read(&store->refusals),
		.overflows = store->watches.overflows,
		.store_id = store->id,
	};
	spin_unlock(&store->lock);
}
