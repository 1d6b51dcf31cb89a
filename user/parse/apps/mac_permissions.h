/* SPDX-License-Identifier: MIT */
/* mac_permissions.xml: which seinfo an app gets for the certificates that signed it. */
#ifndef SYSPROPS_PARSE_APPS_MAC_PERMISSIONS_H
#define SYSPROPS_PARSE_APPS_MAC_PERMISSIONS_H

#include "parse/file.h"
#include "util/pool.h"

/* What an app gets that no stanza is for. */
#define MAC_DEFAULT_SEINFO "default"

struct mac_seinfo {
	const char *value;
	const char *package; /* NULL for any */
	struct place place;
};

/* A <signer>, or with no signatures a <default> or a <package> for every signer. */
struct mac_stanza {
	/* Certificates in hexadecimal, or the @TAG that Android's build replaces by one. */
	struct strings signatures;

	ARRAY_OF(struct mac_seinfo);
};

/* A zeroed one is empty. */
struct mac_permissions {
	ARRAY_OF(struct mac_stanza);
	struct pool strings; /* values and packages */
};

/* Adds the stanzas, which borrow @path. After an error they are fit only to be freed. */
void mac_permissions_parse(struct mac_permissions *permissions, const char *path, const void *bytes,
			   size_t len, struct diag *diag);
void mac_permissions_free(struct mac_permissions *permissions);

/*
 * Returns the seinfo for @package, or NULL. A stanza applies if the app has all of its signatures.
 * The one with most signatures wins, then one that names the package, then the first.
 */
const struct mac_seinfo *mac_permissions_match(const struct mac_permissions *permissions,
					       const struct strings *signatures,
					       const char *package);

bool mac_is_signature(const char *text);

/* Adds each certificate of a PEM or DER file, as a signature. Returns false after an error. */
bool mac_add_certificates(struct strings *signatures, const char *path, const void *bytes,
			  size_t len, struct diag *diag);

#endif /* SYSPROPS_PARSE_APPS_MAC_PERMISSIONS_H */
