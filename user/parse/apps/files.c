// SPDX-License-Identifier: MIT
#include "parse/apps/files.h"

#include "parse/root.h"

#define SEAPP(partition, name) \
	"/" partition "/etc/selinux/" name "_seapp_contexts", "/" name "_seapp_contexts"
#define MAC(partition, name) "/" partition "/etc/selinux/" name "_mac_permissions.xml"

const char *const app_files[][APP_PARTITIONS][APP_ALTERNATIVES] = {
	[APP_SEAPP_CONTEXTS] = {
		{ "/seapp_contexts" },
		{ SEAPP("system", "plat") },
		{ SEAPP("system_ext", "system_ext") },
		{ SEAPP("product", "product") },
		{ SEAPP("vendor", "vendor"), SEAPP("vendor", "nonplat") },
		{ SEAPP("odm", "odm") },
	},
	[APP_MAC_PERMISSIONS] = {
		{ "/system/etc/security/mac_permissions.xml" },
		{ MAC("system", "plat") },
		{ MAC("system_ext", "system_ext") },
		{ MAC("product", "product") },
		{ MAC("vendor", "vendor"), MAC("vendor", "nonplat") },
		{ MAC("odm", "odm") },
	},
};

void app_files_list(enum app_file_kind kind, const char *root, struct strings *paths)
{
	for (size_t i = 0; i < APP_PARTITIONS; i++) {
		const char *const *choices = app_files[kind][i];

		for (size_t j = 0; j < APP_ALTERNATIVES && choices[j]; j++) {
			if (root_has(root, choices[j])) {
				strings_take(paths, root_follow(root, choices[j]));
				break;
			}
		}
	}
}
