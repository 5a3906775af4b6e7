// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>

#include "bytes.h"
#include "lib/list.h"

#define MAX_BYTE_RATE 1e15F

struct span get_span(struct span *span, size_t size)
{
	struct span part = { span->at, size, false };

	if (size > span->size) {
		*span = (struct span){ .bad = true };
		return *span;
	}
	if (size)
		span->at += size;
	span->size -= size;
	return part;
}

void get_bytes(struct span *span, void *bytes, size_t size)
{
	struct span part = get_span(span, size);

	if (part.size)
		memcpy(bytes, part.at, size);
	else
		memset(bytes, 0, size);
}

uint8_t get_u8(struct span *span)
{
	uint8_t value;

	get_bytes(span, &value, sizeof(value));
	return value;
}

uint16_t get_u16(struct span *span)
{
	uint16_t value;

	get_bytes(span, &value, sizeof(value));
	return be16toh(value);
}

uint32_t get_u32(struct span *span)
{
	uint32_t value;

	get_bytes(span, &value, sizeof(value));
	return be32toh(value);
}

uint64_t get_u64(struct span *span)
{
	uint64_t high = get_u32(span);

	return high << 32 | get_u32(span);
}

struct in6_addr get_address(struct span *span)
{
	struct in6_addr address;

	get_bytes(span, &address, sizeof(address));
	return address;
}

uint64_t get_rate(struct span *span)
{
	uint32_t bits = get_u32(span);
	float bytes;

	memcpy(&bytes, &bits, sizeof(bytes));
	if (bytes >= 0 && bytes <= MAX_BYTE_RATE)
		return (uint64_t)(8.0 * bytes);
	span->bad = true;
	return 0;
}

bool span_equal(struct span a, struct span b)
{
	return a.size == b.size && (!a.size || !memcmp(a.at, b.at, a.size));
}

void span_keep(struct span *kept, struct span span)
{
	uint8_t *copy = span.size ? memcpy(zeroed(1, span.size), span.at, span.size) : NULL;

	free((void *)kept->at);
	*kept = (struct span){ copy, span.size, false };
}

void put_zeros(struct buffer *buffer, size_t size)
{
	buffer->full |= size > buffer->room - buffer->size;
	if (buffer->full)
		return;
	memset(buffer->start + buffer->size, 0, size);
	buffer->size += size;
}

void put_bytes(struct buffer *buffer, const void *bytes, size_t size)
{
	put_zeros(buffer, size);
	if (size && !buffer->full)
		memcpy(buffer->start + buffer->size - size, bytes, size);
}

void put_u8(struct buffer *buffer, uint8_t value)
{
	put_bytes(buffer, &value, sizeof(value));
}

void put_u16(struct buffer *buffer, uint16_t value)
{
	put_bytes(buffer, &(uint16_t){ htobe16(value) }, sizeof(value));
}

void put_u32(struct buffer *buffer, uint32_t value)
{
	put_bytes(buffer, &(uint32_t){ htobe32(value) }, sizeof(value));
}

void put_u64(struct buffer *buffer, uint64_t value)
{
	put_bytes(buffer, &(uint64_t){ htobe64(value) }, sizeof(value));
}

void put_address(struct buffer *buffer, const struct in6_addr *address)
{
	put_bytes(buffer, address, sizeof(*address));
}

void put_rate(struct buffer *buffer, uint64_t rate)
{
	float bytes = (float)rate / 8;
	uint32_t bits;

	memcpy(&bits, &bytes, sizeof(bits));
	put_u32(buffer, bits);
}

void set_u16(struct buffer *buffer, size_t offset, uint16_t value)
{
	if (!buffer->full)
		memcpy(buffer->start + offset, &(uint16_t){ htobe16(value) }, sizeof(value));
}

uint64_t rate_as_sent(uint64_t rate)
{
	return (uint64_t)(float)rate;
}

bool rate_fits(uint64_t need, uint64_t room, uint64_t scale)
{
	return need <= room + (scale >> 22);
}

uint16_t checksum_add(uint16_t sum, struct span span)
{
	uint64_t total = sum;

	for (size_t i = 0; i < span.size; i++)
		total += i % 2 ? span.at[i] : span.at[i] << 8;
	while (total >> 16)
		total = (total & 0xffff) + (total >> 16);
	return total;
}
