// SPDX-License-Identifier: GPL-2.0
/* A store's life, and the changes that concern all of it. */

#include <linux/random.h>
#include <linux/slab.h>

#include "mapping.h"
#include "store.h"

static struct sysprops_heap *home_under(const struct sysprops_prop *prop, void *rules)
{
	return sysprops_rules_heap(rules, sysprops_prop_name(prop), sysprops_prop_value(prop));
}

/*
 * Heaps belong to their rules, so every record moves. That takes each out of
 * the processes that may read it no longer, and compacts the area on the way.
 */
static int exchange_rules(struct sysprops_store *store, struct sysprops_rules **rules)
{
	struct sysprops_prop *prop;
	int err;

	err = sysprops_table_rehome(&store->table, home_under, *rules, sysprops_memory_max());
	if (err)
		return err;

	swap(store->rules, *rules);
	store->rules_loads++;
	sysprops_for_each_prop(prop, &store->table.index) {
		prop->match = sysprops_rules_match(store->rules, sysprops_prop_name(prop));
		cond_resched();
	}
	sysprops_waiters_wake_all(&store->waiters);
	return 0;
}

int sysprops_store_load_rules(struct sysprops_store *store, struct sysprops_rules_source *source)
{
	struct sysprops_rules *rules = sysprops_rules_new(source);
	int err;

	if (IS_ERR(rules))
		return PTR_ERR(rules);

	err = sysprops_store_lock(store);
	if (!err) {
		err = exchange_rules(store, &rules);
		sysprops_store_unlock(store);
	}
	sysprops_rules_free(rules);
	return err;
}

void sysprops_store_policy_changed(struct sysprops_store *store)
{
	mutex_lock(&store->lock);
	if (store->rules->read_control) {
		sysprops_area_unmap_all(&store->area);
		sysprops_waiters_wake_all(&store->waiters);
	}
	mutex_unlock(&store->lock);
}

int sysprops_store_attach(struct sysprops_stream *stream, enum sysprops_role role)
{
	int err = sysprops_store_lock(stream->store);

	if (err)
		return err;

	if (stream->ops)
		err = -SYSPROPS_E_TAKEN;
	else if (role == SYSPROPS_ROLE_SERVER)
		err = sysprops_server_attach(stream);
	else
		err = sysprops_saver_attach(stream);

	sysprops_store_unlock(stream->store);
	return err;
}

int sysprops_store_answer(struct sysprops_stream *stream, struct sysprops_text name, u64 serial,
			  int error, const char *text)
{
	struct sysprops_store *store = stream->store;
	int err = sysprops_store_lock(store);

	if (err)
		return err;

	if (stream == store->server.stream)
		sysprops_server_answer(store, serial, error, text);
	else if (stream != store->saver.stream)
		err = -SYSPROPS_E_DESCRIPTOR;
	else if (serial)
		sysprops_saver_answer(store, name, serial, error, text);
	else
		err = sysprops_saver_distrust(store, name);

	sysprops_store_unlock(store);
	return err;
}

struct sysprops_store *sysprops_store_new(void)
{
	struct sysprops_store *store = kvzalloc(sizeof(*store), GFP_KERNEL);
	struct inode *inode;
	int err;

	if (!store)
		return ERR_PTR(-ENOMEM);

	mutex_init(&store->lock);
	store->id = get_random_u64();
	sysprops_saver_init(&store->saver);
	sysprops_server_init(&store->server);
	sysprops_waiters_init(&store->waiters);

	store->rules = sysprops_rules_new(NULL);
	err = PTR_ERR_OR_ZERO(store->rules);
	if (err)
		goto free_store;
	inode = sysprops_mapping_new_inode();
	err = PTR_ERR_OR_ZERO(inode);
	if (err)
		goto free_rules;
	err = sysprops_area_init(&store->area, inode);
	if (err)
		goto put_inode;
	err = sysprops_table_init(&store->table, &store->area);
	if (err)
		goto destroy_area;
	return store;

destroy_area:
	sysprops_area_destroy(&store->area);
put_inode:
	iput(inode);
free_rules:
	sysprops_rules_free(store->rules);
free_store:
	kvfree(store);
	return ERR_PTR(err);
}

/* No file is open on it. */
void sysprops_store_free(struct sysprops_store *store)
{
	sysprops_server_destroy(store);
	sysprops_saver_destroy(&store->saver);
	sysprops_quota_destroy(&store->quota);
	sysprops_table_destroy(&store->table);
	sysprops_area_destroy(&store->area);
	iput(store->area.inode);
	sysprops_rules_free(store->rules);
	kvfree(store);
}
