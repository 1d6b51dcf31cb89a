// SPDX-License-Identifier: MIT
#include "load_atomic.h"

#include <common/syntax.h>

#include "../common/refusal.h"
#include "propctl.h"

struct transaction {
	struct sysprops_change changes[SYSPROPS_TRANSACTION_MAX];
	struct place places[SYSPROPS_TRANSACTION_MAX];
	size_t count; /* goes on past the limit */
	uint32_t flags;
};

static void add(struct transaction *transaction, struct sysprops_change change, struct place place)
{
	size_t at = transaction->count++;

	if (at >= SYSPROPS_TRANSACTION_MAX)
		return;
	change.flags |= transaction->flags;
	transaction->changes[at] = change;
	transaction->places[at] = place;
}

static void add_step(struct transaction *transaction, const struct step *step)
{
	static const uint32_t flags[] = {
		[STEP_DELETE] = 0,
		[STEP_EXPECT] = SYSPROPS_CHANGE_COMPARE,
		[STEP_EXPECT_UNSET] = SYSPROPS_CHANGE_COMPARE | SYSPROPS_CHANGE_IF_UNSET,
	};
	struct sysprops_change change = {
		.name = step->name,
		.expected = step->value,
		.flags = flags[step->kind],
	};

	add(transaction, change, step->place);
}

/* As without --atomic, an ro.* name that has this value already is no error. */
static void add_set(struct transaction *transaction, const struct props *props,
		    const struct prop *prop)
{
	struct sysprops_change change = { .name = prop->name, .value = prop_value(prop) };
	char live[SYSPROPS_VALUE_SIZE];

	if (sysprops_has_prefix(prop->name, strlen(prop->name), SYSPROPS_RO_PREFIX) &&
	    sysprops_get(prop->name, live, sizeof(live), NULL) >= 0 &&
	    !strcmp(live, prop_value(prop)))
		return;
	add(transaction, change, prop_place(props, prop));
}

static void report_refusal(const struct sysprops_change *change, struct place place, int error,
			   const struct sysprops_reply *reply, struct diag *diag)
{
	bool compares = change->flags & SYSPROPS_CHANGE_COMPARE;
	const char *verb = change->value ? "set" : "delete";
	struct sysprops_explanation about = { 0 };
	char words[REFUSAL_SIZE];

	if (error == -SYSPROPS_E_MISMATCH) {
		diag_error(diag, place, "%s %s", change->name,
			   change->expected ? "does not have the value expected" : "is set");
		return;
	}
	sysprops_explain(change->name, &about, sizeof(about));
	diag_error(diag, place, "cannot %s %s: %s", compares ? "read" : verb, change->name,
		   reply->text[0] ?
			   reply->text :
			   refusal_describe(words, error, compares ? REFUSAL_READ : REFUSAL_SET,
					    &about));
}

static int commit(const struct transaction *transaction, struct diag *diag)
{
	struct sysprops_reply reply;
	size_t failed;
	int error;

	if (transaction->count > SYSPROPS_TRANSACTION_MAX) {
		tool_error("a transaction holds up to %d sets, deletes and comparisons, not %zu",
			   SYSPROPS_TRANSACTION_MAX, transaction->count);
		return EXIT_FAILURE;
	}

	error = sysprops_transact(transaction->changes, transaction->count, &failed, &reply);
	if (error == -SYSPROPS_E_NOT_SAVED) {
		refusal_report_not_saved("the changes are", &reply);
		return TOOL_EXIT_NOT_SAVED;
	}
	if (error && failed < transaction->count)
		report_refusal(&transaction->changes[failed], transaction->places[failed], error,
			       &reply, diag);
	else if (error && reply.text[0])
		tool_error("cannot load: %s", reply.text);
	else if (error)
		tool_fail(error, "cannot load");
	return error ? EXIT_FAILURE : EXIT_SUCCESS;
}

int load_atomically(const struct props *props, const struct steps *steps, bool sync)
{
	struct transaction transaction = { .flags = sync ? 0 : SYSPROPS_CHANGE_NO_SYNC };
	struct prop_list list = props_by_order(props);
	int status = EXIT_FAILURE;

	array_for_each(step, steps)
		add_step(&transaction, step);
	array_for_each(prop, &list)
		add_set(&transaction, props, *prop);
	free((void *)list.items);

	/* Most warnings are of a line that is skipped, which would leave a part of the whole. */
	if (!props->diag->errors && !props->diag->warnings)
		status = commit(&transaction, props->diag);
	if (status == EXIT_FAILURE)
		tool_error("nothing was changed");
	return status;
}
