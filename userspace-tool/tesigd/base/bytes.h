/* SPDX-License-Identifier: GPL-2.0 */
/* Fields in network order. Going past the end sets a flag, so a message needs only one check. */
#ifndef TESIGD_BASE_BYTES_H
#define TESIGD_BASE_BYTES_H

#include <netinet/in.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

/* What is left to read. Past the end, all reads as zeros. */
struct span {
	const uint8_t *at;
	size_t size;
	bool bad;
};

struct buffer {
	uint8_t *start;
	size_t size, room;
	bool full;
};

#define BUFFER(array) ((struct buffer){ .start = (array), .room = sizeof(array) })

struct span get_span(struct span *span, size_t size);
void get_bytes(struct span *span, void *bytes, size_t size);
uint8_t get_u8(struct span *span);
uint16_t get_u16(struct span *span);
uint32_t get_u32(struct span *span);
uint64_t get_u64(struct span *span);
struct in6_addr get_address(struct span *span);
/* A rate is bit/s here, and a float of bytes a second on the wire. One that is none is bad. */
uint64_t get_rate(struct span *span);

bool span_equal(struct span a, struct span b);
/* Makes *@kept a copy of @span, and frees the one that it was. */
void span_keep(struct span *kept, struct span span);

void put_bytes(struct buffer *buffer, const void *bytes, size_t size);
void put_zeros(struct buffer *buffer, size_t size);
void put_u8(struct buffer *buffer, uint8_t value);
void put_u16(struct buffer *buffer, uint16_t value);
void put_u32(struct buffer *buffer, uint32_t value);
void put_u64(struct buffer *buffer, uint64_t value);
void put_address(struct buffer *buffer, const struct in6_addr *address);
void put_rate(struct buffer *buffer, uint64_t rate);
/* Fills in a field that was put earlier. */
void set_u16(struct buffer *buffer, size_t offset, uint16_t value);

static inline void put_span(struct buffer *buffer, struct span span)
{
	put_bytes(buffer, span.at, span.size);
}

static inline struct span span_of_text(const char *text)
{
	return (struct span){ (const uint8_t *)text, strlen(text), false };
}

static inline struct span buffer_span(const struct buffer *buffer)
{
	return (struct span){ buffer->start, buffer->size, buffer->full };
}

/* What @rate is once it has crossed the wire. */
uint64_t rate_as_sent(uint64_t rate);
/* Whether @need is at most @room, but for the rounding of floats as large as @scale. */
bool rate_fits(uint64_t need, uint64_t room, uint64_t scale);

/* Adds @span to an Internet checksum that starts as 0. A sound message sums to 0xffff. */
uint16_t checksum_add(uint16_t sum, struct span span);

#endif
