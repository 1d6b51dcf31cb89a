// SPDX-License-Identifier: MIT
/* Android compares a certificate as the hexadecimal of its DER form, and never looks inside. */
#include <string.h>

#include "parse/apps/mac_permissions.h"
#include "parse/text.h"

#define PEM_BEGIN "-----BEGIN CERTIFICATE-----"
#define PEM_END "-----END CERTIFICATE-----"

/* A SEQUENCE whose length takes two bytes, which holds for 256 bytes to 64 KiB. */
static bool is_der(const unsigned char *bytes, size_t len)
{
	return len > 4 && bytes[0] == 0x30 && bytes[1] == 0x82 &&
	       len - 4 == (size_t)(bytes[2] << 8 | bytes[3]);
}

static char *to_hex(const unsigned char *bytes, size_t len)
{
	struct buffer hex = {};

	for (size_t i = 0; i < len; i++)
		buffer_printf(&hex, "%02x", bytes[i]);
	return buffer_take(&hex);
}

/* Decodes the lines up to PEM_END. */
static bool decode_base64(struct text *text, struct buffer *der)
{
	static const char digits[] =
		"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
	unsigned int bits = 0, count = 0;
	const char *line;

	while ((line = text_next_statement(text)) && strcmp(line, PEM_END) != 0) {
		for (; *line && *line != '='; line++) {
			const char *digit = strchr(digits, *line);

			if (!digit)
				return false;
			bits = bits << 6 | (digit - digits);
			count += 6;
			if (count >= 8) {
				count -= 8;
				buffer_add_char(der, (char)(bits >> count));
			}
		}
	}
	return line && der->len;
}

static bool add_pem(struct strings *signatures, struct text *text, struct diag *diag)
{
	size_t before = signatures->count;
	const char *line;
	bool good = true;

	while (good && (line = text_next_statement(text))) {
		struct buffer der = {};

		if (strcmp(line, PEM_BEGIN) != 0)
			continue;
		good = decode_base64(text, &der);
		if (good)
			strings_take(signatures, to_hex((unsigned char *)der.data, der.len));
		buffer_free(&der);
	}

	if (!good)
		diag_error(diag, text->place, "expected base64, and then " PEM_END);
	else if (signatures->count == before)
		diag_error(diag, place_at(text->place.file, 0), "not a certificate in PEM or DER");
	return good && signatures->count > before;
}

bool mac_add_certificates(struct strings *signatures, const char *path, const void *bytes,
			  size_t len, struct diag *diag)
{
	struct text text;
	bool good;

	if (is_der(bytes, len)) {
		strings_take(signatures, to_hex(bytes, len));
		return true;
	}
	if (text_decode(&text, path, bytes, len, diag))
		return false;
	good = add_pem(signatures, &text, diag);
	text_free(&text);
	return good;
}
