// SPDX-License-Identifier: GPL-2.0
/* Android-style system properties: parameters, set-up and unwinding. */

#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <linux/module.h>
#include <linux/security.h>

#include "access.h"
#include "device.h"
#include "mapping.h"
#include "store.h"

static char *names[SYSPROPS_STORES_MAX] = { SYSPROPS_DEVICE_NAME };
static unsigned int store_count = 1;
module_param_array_named(devices, names, charp, &store_count, 0444);
MODULE_PARM_DESC(devices, "Names in /dev, each for a store of its own");

static char *control_contexts[SYSPROPS_CONTROL_CONTEXTS_MAX] = {
	"u:object_r:sysprops_control:s0",
	"system_u:object_r:sysprops_control_t:s0",
};

static unsigned int control_context_count = 2;
module_param_array_named(control_context, control_contexts, charp, &control_context_count, 0444);
MODULE_PARM_DESC(control_context, "SELinux contexts; the first valid one guards administration");

struct sysprops_limits sysprops_limits __read_mostly = {
	.max_memory_kib = 64 * SZ_1K,
	.max_properties = SYSPROPS_PROPERTIES_MAX,
	.user_properties = 2048,
	.user_value_kib = SZ_1K,
	.user_watches = 128,
	.user_queue_kib = 8 * SZ_1K,
};

module_param_named(max_memory_kib, sysprops_limits.max_memory_kib, uint, 0444);
MODULE_PARM_DESC(max_memory_kib, "Most memory for the area of one store");
module_param_named(max_properties, sysprops_limits.max_properties, uint, 0444);
MODULE_PARM_DESC(max_properties, "Most properties in one store");
module_param_named(user_properties, sysprops_limits.user_properties, uint, 0444);
MODULE_PARM_DESC(user_properties, "Most properties that a user other than root may add");
module_param_named(user_value_kib, sysprops_limits.user_value_kib, uint, 0444);
MODULE_PARM_DESC(user_value_kib, "Most that such a user may hold in long values");
module_param_named(user_watches, sysprops_limits.user_watches, uint, 0444);
MODULE_PARM_DESC(user_watches, "Most watches for such a user");
module_param_named(user_queue_kib, sysprops_limits.user_queue_kib, uint, 0444);
MODULE_PARM_DESC(user_queue_kib, "Most that the queues of those watches may take");

bool sysprops_allow_force __ro_after_init;
module_param_named(allow_force, sysprops_allow_force, bool, 0444);
MODULE_PARM_DESC(allow_force, "The administrator may change and delete ro.* names, for bring-up");

static struct sysprops_device devices[SYSPROPS_STORES_MAX];

static int on_policy_change(struct notifier_block *block, unsigned long event, void *unused)
{
	if (event != LSM_POLICY_CHANGE)
		return NOTIFY_DONE;

	sysprops_lsm_policy_changed();
	for (unsigned int i = 0; i < store_count; i++)
		sysprops_store_policy_changed(devices[i].store);
	return NOTIFY_OK;
}

static struct notifier_block policy_notifier = { .notifier_call = on_policy_change };

static bool __init is_within(const char *name, unsigned int value, unsigned int low,
			     unsigned int high)
{
	if (value < low || value > high)
		pr_err("%s must be from %u to %u\n", name, low, high);
	return value >= low && value <= high;
}

static int __init check_parameters(void)
{
	if (!is_within("max_memory_kib", sysprops_limits.max_memory_kib, SYSPROPS_MEMORY_MIN_KIB,
		       SYSPROPS_MEMORY_MAX_KIB) ||
	    !is_within("max_properties", sysprops_limits.max_properties, 1,
		       SYSPROPS_PROPERTIES_MAX))
		return -EINVAL;

	for (unsigned int i = 0; i < store_count; i++) {
		if (sysprops_check_name(names[i], strlen(names[i])) ||
		    match_string((const char *const *)names, i, names[i]) >= 0) {
			pr_err("devices: name %u is illegal or given twice\n", i + 1);
			return -EINVAL;
		}
	}
	return 0;
}

static void free_stores(void)
{
	for (unsigned int i = 0; i < store_count && !IS_ERR_OR_NULL(devices[i].store); i++)
		sysprops_store_free(devices[i].store);
}

static int __init make_stores(void)
{
	int err = 0;

	for (unsigned int i = 0; i < store_count && !err; i++) {
		devices[i].store = sysprops_store_new();
		err = PTR_ERR_OR_ZERO(devices[i].store);
	}
	return err;
}

static void unregister_devices(unsigned int count)
{
	while (count)
		sysprops_device_unregister(&devices[--count]);
}

static int __init register_devices(void)
{
	for (unsigned int i = 0; i < store_count; i++) {
		int err = sysprops_device_register(&devices[i], names[i]);

		if (err) {
			unregister_devices(i);
			return err;
		}
	}
	sysprops_devices_admit();
	return 0;
}

static int __init sysprops_init(void)
{
	int err = check_parameters() ?: sysprops_mapping_init();

	if (err)
		return err;
	err = sysprops_access_init(control_contexts, control_context_count);
	if (err)
		goto exit_mapping;
	err = make_stores() ?: register_blocking_lsm_notifier(&policy_notifier);
	if (err)
		goto free_stores;
	err = register_devices();
	if (err)
		goto unregister_notifier;
	return 0;

unregister_notifier:
	unregister_blocking_lsm_notifier(&policy_notifier);
free_stores:
	free_stores();
	sysprops_access_exit();
exit_mapping:
	sysprops_mapping_exit();
	return err;
}

/* Every open file and mapping holds the module, so there is none by now. */
static void __exit sysprops_exit(void)
{
	unregister_devices(store_count);
	unregister_blocking_lsm_notifier(&policy_notifier);
	free_stores();
	sysprops_access_exit();
	sysprops_mapping_exit();
}

module_init(sysprops_init);
module_exit(sysprops_exit);

/*
 * Android's kernels, and so Rockchip's, export the VFS under one of these names. Others ignore them.
 * MODULE_IMPORT_NS() would not do, since it takes a string only from Linux 6.13 on.
 */
MODULE_INFO(import_ns, "ANDROID_GKI_VFS_EXPORT_ONLY");
MODULE_INFO(import_ns, "VFS_internal_I_am_really_a_filesystem_and_am_NOT_a_driver");

MODULE_DESCRIPTION("Android-style system properties");
MODULE_LICENSE("GPL");
