// SPDX-License-Identifier: GPL-2.0
/* A store's life, and the jobs of its worker. */

#include <linux/random.h>
#include <linux/slab.h>

#include "mapping.h"
#include "store.h"

struct job {
	struct work_struct work;
	struct sysprops_store *store;
	int (*run)(struct sysprops_store *store, void *argument);
	void *argument;
	int result;
};

static void run_job(struct work_struct *work)
{
	struct job *job = container_of(work, struct job, work);

	job->result = job->run(job->store, job->argument);
}

static int on_worker(struct sysprops_store *store, int (*run)(struct sysprops_store *, void *),
		     void *argument)
{
	struct job job = { .store = store, .run = run, .argument = argument };

	INIT_WORK_ONSTACK(&job.work, run_job);
	queue_work(store->worker, &job.work);
	flush_work(&job.work);
	destroy_work_on_stack(&job.work);
	return job.result;
}

static void sweep(struct work_struct *work)
{
	sysprops_area_sweep(&container_of(work, struct sysprops_store, sweep.work)->area);
}

static int do_upkeep(struct sysprops_store *store, void *upkeep)
{
	return sysprops_table_upkeep(&store->table, upkeep);
}

int sysprops_store_upkeep(struct sysprops_store *store, struct sysprops_upkeep *upkeep)
{
	return on_worker(store, do_upkeep, upkeep);
}

struct sysprops_rules *sysprops_store_rules(struct sysprops_store *store)
{
	struct sysprops_rules *rules;

	spin_lock(&store->lock);
	rules = sysprops_rules_get(store->rules);
	spin_unlock(&store->lock);
	return rules;
}

int sysprops_store_await_load(struct sysprops_store *store)
{
	return wait_event_killable(store->settled, !READ_ONCE(store->loading)) ? -EINTR : 0;
}

static void audience_under(const struct sysprops_prop *prop, void *rules,
			   struct sysprops_audience *audience)
{
	sysprops_rules_audience(rules, NULL, sysprops_prop_name(prop), sysprops_prop_value(prop),
				audience);
}

/*
 * An audience belongs to its rules, so every record moves. That takes each out of
 * the processes that may read it no longer, and compacts the area on the way.
 * Leaves the rules that are not in force afterwards in *@argument.
 */
static int exchange_rules(struct sysprops_store *store, void *argument)
{
	struct sysprops_rules **rules = argument;
	struct sysprops_prop *prop;
	int err;

	/* Now, because a sweep can wait for other tasks, and changes wait for the load. */
	sysprops_area_sweep(&store->area);

	spin_lock(&store->lock);
	WRITE_ONCE(store->loading, true);
	spin_unlock(&store->lock);

	err = sysprops_table_move_all(&store->table, audience_under, *rules, sysprops_memory_max());
	if (!err) {
		sysprops_for_each_prop(prop, &store->table.index) {
			prop->rules = sysprops_rules_match(*rules, sysprops_prop_name(prop));
			cond_resched();
		}
	}

	spin_lock(&store->lock);
	if (!err) {
		swap(store->rules, *rules);
		store->rules_loads++;
		store->watches.generation++;
	}
	WRITE_ONCE(store->loading, false);
	spin_unlock(&store->lock);

	wake_up_all(&store->settled);
	sysprops_waiters_wake_all(&store->waiters);
	sysprops_area_sweep(&store->area);
	return err;
}

int sysprops_store_load_rules(struct sysprops_store *store, struct sysprops_rules_source *source)
{
	struct sysprops_rules *rules = sysprops_rules_new(source, store->worker);
	int err;

	if (IS_ERR(rules))
		return PTR_ERR(rules);
	err = on_worker(store, exchange_rules, &rules);
	sysprops_rules_put(rules);
	return err;
}

static int revoke_reads(struct sysprops_store *store, void *unused)
{
	/* Only the worker replaces the rules. */
	if (!store->rules->labels_guard_reads)
		return 0;

	spin_lock(&store->lock);
	store->watches.generation++;
	spin_unlock(&store->lock);

	sysprops_area_revoke(&store->area);
	wake_up_all(&store->settled);
	sysprops_waiters_wake_all(&store->waiters);
	return 0;
}

void sysprops_store_policy_changed(struct sysprops_store *store)
{
	on_worker(store, revoke_reads, NULL);
}

static int init_contents(struct sysprops_store *store)
{
	struct inode *inode = sysprops_mapping_new_inode();
	int err;

	if (IS_ERR(inode))
		return PTR_ERR(inode);
	err = sysprops_area_init(&store->area, &store->lock, inode,
				 sysprops_memory_max() / SYSPROPS_RETIRED_SHARE);
	if (err)
		goto put_inode;
	err = sysprops_table_init(&store->table, &store->area);
	if (!err)
		return 0;

	sysprops_area_destroy(&store->area);
put_inode:
	iput(inode);
	return err;
}

struct sysprops_store *sysprops_store_new(void)
{
	struct sysprops_store *store = kvzalloc(sizeof(*store), GFP_KERNEL);
	int err = -ENOMEM;

	if (!store)
		return ERR_PTR(err);

	spin_lock_init(&store->lock);
	store->id = get_random_u64();
	store->watches.key = get_random_u64();
	store->quota.lock = &store->lock;
	init_waitqueue_head(&store->settled);
	INIT_DELAYED_WORK(&store->sweep, sweep);
	sysprops_saver_init(&store->saver);
	sysprops_server_init(&store->server);
	sysprops_waiters_init(&store->waiters);
	sysprops_wakeups_init(&store->wakeups);

	store->worker = alloc_ordered_workqueue("sysprops", WQ_HIGHPRI);
	if (!store->worker)
		goto free_store;
	store->rules = sysprops_rules_new(NULL, store->worker);
	err = PTR_ERR_OR_ZERO(store->rules);
	if (err)
		goto destroy_worker;
	err = init_contents(store);
	if (!err)
		return store;

	sysprops_rules_put(store->rules);
destroy_worker:
	destroy_workqueue(store->worker);
free_store:
	kvfree(store);
	return ERR_PTR(err);
}

/* No file is open on it. */
void sysprops_store_free(struct sysprops_store *store)
{
	cancel_delayed_work_sync(&store->sweep);
	sysprops_server_destroy(store);
	sysprops_saver_destroy(&store->saver);
	sysprops_quota_destroy(&store->quota);
	sysprops_table_destroy(&store->table);
	sysprops_area_destroy(&store->area);
	iput(store->area.inode);
	sysprops_rules_put(store->rules);
	destroy_workqueue(store->worker);
	kvfree(store);
}
