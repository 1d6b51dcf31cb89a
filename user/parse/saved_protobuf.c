// SPDX-License-Identifier: MIT
/*
 * The schema is
 *
 *	message Record { optional string name = 1; optional string value = 2; }
 *	message File { repeated Record records = 1; }
 *
 * It is described to protobuf-c here, so that building needs no protoc. The strings are read as
 * bytes, which are the same on the wire, so that a NUL cannot cut one short unnoticed.
 */
#include <common/syntax.h>
#include <protobuf-c/protobuf-c.h>

#include "parse/saved.h"

/* Enough for hundreds of unknown fields. A record that needs more counts as damage. */
#define RECORD_OVERHEAD_MAX (64 << 10)

struct reader {
	saved_take_fn *take; /* NULL for a trial */
	void *cookie;
	struct place place;
	struct diag *diag;
	size_t count;
};

struct proto_record {
	ProtobufCMessage base;
	protobuf_c_boolean has_name;
	ProtobufCBinaryData name;
	protobuf_c_boolean has_value;
	ProtobufCBinaryData value;
};

struct proto_file {
	ProtobufCMessage base;
	size_t count;
	struct proto_record **records;
};

static const ProtobufCFieldDescriptor record_fields[] = {
	{
		.name = "name",
		.id = 1,
		.label = PROTOBUF_C_LABEL_OPTIONAL,
		.type = PROTOBUF_C_TYPE_BYTES,
		.quantifier_offset = offsetof(struct proto_record, has_name),
		.offset = offsetof(struct proto_record, name),
	},
	{
		.name = "value",
		.id = 2,
		.label = PROTOBUF_C_LABEL_OPTIONAL,
		.type = PROTOBUF_C_TYPE_BYTES,
		.quantifier_offset = offsetof(struct proto_record, has_value),
		.offset = offsetof(struct proto_record, value),
	},
};

/* One run of field numbers that starts at 1, then an entry that holds the number of fields. */
static const ProtobufCIntRange record_numbers[] = { { 1, 0 }, { 0, ARRAY_SIZE(record_fields) } };

static const ProtobufCMessageDescriptor record_type = {
	.magic = PROTOBUF_C__MESSAGE_DESCRIPTOR_MAGIC,
	.sizeof_message = sizeof(struct proto_record),
	.n_fields = ARRAY_SIZE(record_fields),
	.fields = record_fields,
	.n_field_ranges = 1,
	.field_ranges = record_numbers,
};

static const ProtobufCFieldDescriptor file_fields[] = {
	{
		.name = "records",
		.id = 1,
		.label = PROTOBUF_C_LABEL_REPEATED,
		.type = PROTOBUF_C_TYPE_MESSAGE,
		.quantifier_offset = offsetof(struct proto_file, count),
		.offset = offsetof(struct proto_file, records),
		.descriptor = &record_type,
	},
};

static const ProtobufCIntRange file_numbers[] = { { 1, 0 }, { 0, ARRAY_SIZE(file_fields) } };

static const ProtobufCMessageDescriptor file_type = {
	.magic = PROTOBUF_C__MESSAGE_DESCRIPTOR_MAGIC,
	.sizeof_message = sizeof(struct proto_file),
	.n_fields = ARRAY_SIZE(file_fields),
	.fields = file_fields,
	.n_field_ranges = 1,
	.field_ranges = file_numbers,
};

static const char *text_of(ProtobufCBinaryData bytes)
{
	return bytes.len ? (const char *)bytes.data : "";
}

static ProtobufCBinaryData bytes_of(char *text)
{
	return (ProtobufCBinaryData){ strlen(text), (uint8_t *)text };
}

static void take_record(struct reader *reader, const struct proto_record *record)
{
	const char *name = text_of(record->name), *value = text_of(record->value);
	int error = sysprops_check_value(value, record->value.len);

	if (sysprops_check_name(name, record->name.len)) {
		diag_error(reader->diag, reader->place, "record %zu has an illegal name",
			   reader->count);
	} else if (error) {
		diag_error(reader->diag, reader->place, "the value of %.*s is %s",
			   (int)record->name.len, name,
			   error == -SYSPROPS_E_VALUE_LONG ? "too long" : "not UTF-8 text");
	} else {
		char *name_copy = xstrndup(name, record->name.len);
		char *value_copy = xstrndup(value, record->value.len);

		reader->take(reader->cookie, name_copy, value_copy);
		free(name_copy);
		free(value_copy);
	}
}

/* With its own allocator, protobuf-c fails alike for want of memory and for damage. */
static void *allocate(void *cookie, size_t size)
{
	size_t *budget = cookie;

	if (size > *budget)
		return NULL;
	*budget -= size;
	return xcalloc(1, size);
}

static void release(void *cookie, void *memory)
{
	(void)cookie;
	free(memory);
}

/* Returns false if it runs past @end. */
static bool read_varint(const uint8_t **at, const uint8_t *end, uint64_t *number)
{
	*number = 0;
	for (unsigned int shift = 0; *at < end && shift < 64; shift += 7) {
		*number |= (uint64_t)(**at & 0x7f) << shift;
		if (!(*(*at)++ & 0x80))
			return true;
	}
	return false;
}

/* Returns the size of the field at @start, or 0 if it is cut short. protobuf-c judges the rest. */
static size_t field_size(const uint8_t *start, const uint8_t *end)
{
	uint64_t tag, rest = 0, unused;
	const uint8_t *at = start;
	bool whole = read_varint(&at, end, &tag);
	unsigned int type = tag & 7;

	if (type == PROTOBUF_C_WIRE_TYPE_VARINT)
		whole = whole && read_varint(&at, end, &unused);
	else if (type == PROTOBUF_C_WIRE_TYPE_LENGTH_PREFIXED)
		whole = whole && read_varint(&at, end, &rest);
	else
		rest = type == PROTOBUF_C_WIRE_TYPE_64BIT ? sizeof(uint64_t) : sizeof(uint32_t);
	return whole && rest <= (size_t)(end - at) ? at - start + rest : 0;
}

/* A field at a time, because protobuf-c takes up to sixty times the size of what it unpacks. */
static bool unpack_fields(struct reader *reader, const uint8_t *at, const uint8_t *end)
{
	for (size_t size; at < end; at += size) {
		size_t budget;
		ProtobufCAllocator allocator = { allocate, release, &budget };
		struct proto_file *file;

		size = field_size(at, end);
		budget = size + RECORD_OVERHEAD_MAX;
		file = size ? (struct proto_file *)protobuf_c_message_unpack(&file_type, &allocator,
									     size, at) :
			      NULL;
		if (!file)
			return false;
		reader->count += file->count;
		if (file->count && reader->take)
			take_record(reader, file->records[0]);
		protobuf_c_message_free_unpacked(&file->base, &allocator);
	}
	return true;
}

int saved_proto_read(saved_take_fn *take, void *cookie, const void *data, size_t size,
		     const char *path, struct diag *diag)
{
	struct reader trial = {}, reader = { take, cookie, place_at(path, 0), diag, 0 };
	const uint8_t *bytes = data;

	if (!size)
		return 0;
	/* The format has no magic number, and much that is not of it parses as unknown fields. */
	if (unpack_fields(&trial, bytes, bytes + size) && trial.count &&
	    unpack_fields(&reader, bytes, bytes + size))
		return 0;
	diag_error(diag, reader.place, "damaged, or not in the format of " SAVED_PROTO_FILE);
	return -EBADMSG;
}

/* Messages that are joined merge, so a file can be packed a record at a time. */
int saved_proto_format(const struct saved_list *list, struct buffer *out, struct diag *diag)
{
	(void)diag;
	array_for_each(item, list) {
		struct proto_record record = {
			.base.descriptor = &record_type,
			.has_name = true,
			.name = bytes_of(item->name),
			.has_value = true,
			.value = bytes_of(item->value),
		};
		struct proto_record *records[] = { &record };
		struct proto_file file = { { .descriptor = &file_type }, 1, records };
		size_t size = protobuf_c_message_get_packed_size(&file.base);

		protobuf_c_message_pack(&file.base, (uint8_t *)buffer_reserve(out, size));
		buffer_set_len(out, out->len + size);
	}
	return 0;
}
