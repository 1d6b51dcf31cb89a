/* SPDX-License-Identifier: MIT */
/* What each release of Android does with its property files, and where it keeps them. */
#ifndef SYSPROPS_PARSE_RELEASE_H
#define SYSPROPS_PARSE_RELEASE_H

#include "parse/dialect.h"

#define RELEASE_RANGE "4 to 16"

struct release {
	const char *name;
	/* The major version, or 0 for a dialect that stands in for a release. */
	unsigned int version;
	unsigned int sdk;
	enum dialect dialect;
};

enum release_trait {
	TRAIT_PROP_IMPORTS,
	TRAIT_EXPANDED_IMPORTS,
	TRAIT_LAST_RO_WINS,
	TRAIT_DERIVED_PRODUCT,
	TRAIT_PRODUCT_SERVICES,
	TRAIT_USB_NONE_IS_EMPTY,
	TRAIT_DERIVED_ID_AND_ABIS,
	TRAIT_VENDOR_API_LEVEL,
	TRAIT_DATED_API_LEVEL,
	TRAIT_16K_FINGERPRINT,
	TRAIT_PAGE_SIZE,
};

enum release_kind {
	RELEASE_PROPS,
	RELEASE_CONTEXTS,
	RELEASE_RC,
};

enum release_condition {
	WHEN_ALWAYS,
	WHEN_NOT_CHARGING,
	WHEN_RECOVERY,
	WHEN_VENDOR_BEFORE_10,
	WHEN_VENDOR_FROM_10,
	WHEN_NOTHING_ELSE,
};

struct release_file {
	unsigned int first_sdk, last_sdk;
	/* The first that is there counts. A NULL follows the last. */
	const char *paths[5];
	enum release_condition when;
	/* As in an import. */
	const char *filter;
	/* A partition whose older layout is read if the file is missing, and that layout's last SDK. */
	const char *partition;
	unsigned int old_layout_sdk;
	/* persist.sys.usb.config is adjusted after this file, so that later ones can replace it. */
	bool then_usb;
};

/* The files of a partition in the older layout, and a NULL. */
extern const char *const release_old_layout[];

/* Takes "8", "8.1" or "4.4.2". Returns NULL for anything else. */
const struct release *release_parse(const char *text);
const struct release *release_of_dialect(enum dialect dialect);
/* Returns the last release that is not newer than @sdk, or NULL. */
const struct release *release_of_sdk(unsigned long sdk);

bool release_has(const struct release *release, enum release_trait trait);
__u32 release_rules_flags(const struct release *release);
/* Whether $name, with no braces, is expanded in the rc files of the tree at @root. */
bool release_has_bare_names(const struct release *release, const char *root);
/* Whether the lines of a vendor's prop files are judged as vendor_init there. */
bool release_has_vendor_init(const struct release *release, const char *root);

/*
 * Returns the file after @file, or with NULL the first, in the order of reading. Of the conditions,
 * it leaves WHEN_NOT_CHARGING and WHEN_NOTHING_ELSE to the caller.
 */
const struct release_file *release_next_file(const struct release *release, enum release_kind kind,
					     const char *root, const struct release_file *file);

#endif /* SYSPROPS_PARSE_RELEASE_H */
