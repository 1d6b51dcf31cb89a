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

static void add_record(struct saved_list *list, const struct proto_record *record, size_t number,
		       struct place place, struct diag *diag)
{
	const char *name = text_of(record->name), *value = text_of(record->value);
	int error;

	if (sysprops_check_name(name, record->name.len)) {
		diag_error(diag, place, "record %zu has an illegal name", number);
		return;
	}
	error = sysprops_check_value(value, record->value.len);
	if (error) {
		diag_error(diag, place, "the value of %.*s is %s", (int)record->name.len, name,
			   error == -SYSPROPS_E_VALUE_LONG ? "too long" : "not UTF-8 text");
		return;
	}
	*array_push(list) = (struct saved_record){ xstrndup(name, record->name.len),
						   xstrndup(value, record->value.len) };
}

static void *allocate(void *cookie, size_t size)
{
	(void)cookie;
	return xcalloc(1, size ?: 1);
}

static void release(void *cookie, void *memory)
{
	(void)cookie;
	free(memory);
}

int saved_proto_parse(struct saved_list *list, const void *data, size_t size, const char *path,
		      struct diag *diag)
{
	/* With its own, protobuf-c fails alike for want of memory and for damage. */
	ProtobufCAllocator allocator = { allocate, release, NULL };
	struct proto_file *file =
		(struct proto_file *)protobuf_c_message_unpack(&file_type, &allocator, size, data);
	/* The format has no magic number, and much that is not of it parses as unknown fields. */
	bool valid = file && (file->count || !size);

	if (!valid)
		diag_error(diag, place_at(path, 0),
			   "damaged, or not in the format of " SAVED_PROTO_FILE);
	for (size_t i = 0; valid && i < file->count; i++)
		add_record(list, file->records[i], i + 1, place_at(path, 0), diag);
	if (file)
		protobuf_c_message_free_unpacked(&file->base, &allocator);
	return valid ? 0 : -EBADMSG;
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
