// SPDX-License-Identifier: MIT
#include "parse/apps/mac_permissions.h"

void mac_permissions_parse(struct mac_permissions *permissions, const char *path, const void *bytes,
			   size_t len, struct diag *diag)
{
	(void)permissions;
	(void)bytes;
	(void)len;
	diag_error(diag, place_at(path, 0),
		   "this build has no XML parser (WITH_EXPAT=0); give the seinfo itself");
}
