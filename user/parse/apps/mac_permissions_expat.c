// SPDX-License-Identifier: MIT
/* Reads mac_permissions.xml. */
#include <expat.h>
#include <string.h>

#include "parse/apps/mac_permissions.h"

enum element {
	DOCUMENT,
	POLICY,
	SIGNER,
	DEFAULT,
	PACKAGE,
	SEINFO,
	CERT,
	OBSOLETE
};

/* <policy>, <signer>, <package> and <seinfo>. */
#define DEPTH_MAX 4
/* expat takes forty times the size of a tag for each that is open. */
#define SKIPPING_MAX 64
#define BIT(element) (1u << (element))

struct reader {
	XML_Parser xml;
	const char *path;
	struct diag *diag;
	struct mac_permissions *permissions;
	enum element open[DEPTH_MAX + 1];
	size_t depth;
	/* How deep the reader is within an element that it passes over. */
	size_t skipping;
	const char *package;
};

static struct place here(const struct reader *reader)
{
#if XML_MAJOR_VERSION > 2 || XML_MINOR_VERSION >= 9
	return place_at(reader->path, XML_GetCurrentLineNumber64(reader->xml));
#else
	return place_at(reader->path, XML_GetCurrentLineNumber(reader->xml));
#endif
}

static struct mac_stanza *current_stanza(const struct reader *reader)
{
	return &reader->permissions->items[reader->permissions->count - 1];
}

static void take_signature(struct reader *reader, const char *signature)
{
	if (!mac_is_signature(signature))
		diag_error(reader->diag, here(reader),
			   "a signature is pairs of hexadecimal digits, or a @TAG");
	strings_add(&current_stanza(reader)->signatures, signature);
}

static void take_package(struct reader *reader, const char *name)
{
	reader->package = pool_intern(&reader->permissions->strings, name);
}

static void take_seinfo(struct reader *reader, const char *value)
{
	*array_push(current_stanza(reader)) = (struct mac_seinfo){
		.value = pool_intern(&reader->permissions->strings, value),
		.package = reader->package,
		.place = here(reader),
	};
}

static const struct syntax {
	const char *name;
	enum element element;
	unsigned int parents;
	const char *attribute;
	void (*take)(struct reader *reader, const char *value);
} elements[] = {
	{ "policy", POLICY, BIT(DOCUMENT), NULL, NULL },
	{ "signer", SIGNER, BIT(POLICY), "signature", take_signature },
	{ "default", DEFAULT, BIT(POLICY), NULL, NULL },
	{ "package", PACKAGE, BIT(POLICY) | BIT(SIGNER) | BIT(DEFAULT), "name", take_package },
	{ "seinfo", SEINFO, BIT(SIGNER) | BIT(DEFAULT) | BIT(PACKAGE), "value", take_seinfo },
	{ "cert", CERT, BIT(SIGNER), "signature", take_signature },
	/* These judged an app's permissions when it was installed. */
	{ "allow-all", OBSOLETE, ~BIT(DOCUMENT), NULL, NULL },
	{ "allow-permission", OBSOLETE, ~BIT(DOCUMENT), NULL, NULL },
	{ "deny-permission", OBSOLETE, ~BIT(DOCUMENT), NULL, NULL },
};

static const char *find_attribute(const char **attributes, const char *name)
{
	for (; name && *attributes; attributes += 2)
		if (!strcmp(attributes[0], name))
			return attributes[1];
	return NULL;
}

/* Returns false if the element is to be passed over. */
static bool enter(struct reader *reader, const char *name, const char **attributes)
{
	const struct syntax *syntax = elements, *end = elements + ARRAY_SIZE(elements);
	enum element parent = reader->open[reader->depth];
	const char *value;

	while (syntax < end && strcmp(syntax->name, name) != 0)
		syntax++;
	if (syntax == end || !(syntax->parents & BIT(parent))) {
		diag_error(reader->diag, here(reader), "<%s> does not belong here", name);
		return false;
	}
	if (syntax->element == OBSOLETE)
		return false;

	/* A signer may give its signatures in <cert> instead. */
	value = find_attribute(attributes, syntax->attribute);
	if (syntax->attribute && (value ? !*value : syntax->element != SIGNER)) {
		diag_error(reader->diag, here(reader), "<%s> needs a %s", name, syntax->attribute);
		return false;
	}

	if (parent == POLICY)
		array_push(reader->permissions);
	if (value)
		syntax->take(reader, value);
	reader->open[++reader->depth] = syntax->element;
	return true;
}

static void on_start(void *cookie, const char *name, const char **attributes)
{
	struct reader *reader = cookie;

	if (reader->skipping || !enter(reader, name, attributes))
		reader->skipping++;
	if (reader->skipping == SKIPPING_MAX) {
		diag_error(reader->diag, here(reader), "elements are nested too deep");
		XML_StopParser(reader->xml, XML_FALSE);
	}
}

static void on_end(void *cookie, const char *name)
{
	struct reader *reader = cookie;
	enum element element;

	if (reader->skipping) {
		reader->skipping--;
		return;
	}

	element = reader->open[reader->depth--];
	/* Left to stand, it would be taken for the default and apply to every app. */
	if (element == SIGNER && !current_stanza(reader)->signatures.count)
		diag_error(reader->diag, here(reader), "<%s> needs a signature or a <cert>", name);
	if (element == PACKAGE)
		reader->package = NULL;
}

void mac_permissions_parse(struct mac_permissions *permissions, const char *path, const void *bytes,
			   size_t len, struct diag *diag)
{
	struct reader reader = {
		.xml = XML_ParserCreate(NULL),
		.path = path,
		.diag = diag,
		.permissions = permissions,
	};

	if (!reader.xml) {
		diag_error(diag, place_at(path, 0), "out of memory");
		return;
	}
	XML_SetUserData(reader.xml, &reader);
	XML_SetElementHandler(reader.xml, on_start, on_end);
	if (XML_Parse(reader.xml, bytes, (int)len, XML_TRUE) != XML_STATUS_OK)
		diag_error(diag, here(&reader), "bad XML: %s",
			   XML_ErrorString(XML_GetErrorCode(reader.xml)));
	XML_ParserFree(reader.xml);
}
