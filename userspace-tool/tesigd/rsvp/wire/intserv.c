// SPDX-License-Identifier: GPL-2.0
#include "intserv.h"

#define BUCKET_WORDS 5
#define BREAK_BIT 0x80
#define FLOAT_INFINITY 0x7f800000
#define MAX_PACKET 1500
#define MIN_POLICED 40

enum { SERVICE_GENERAL = 1, SERVICE_CONTROLLED_LOAD = 5 };

enum {
	PARAMETER_HOPS = 4,
	PARAMETER_BANDWIDTH = 6,
	PARAMETER_LATENCY = 8,
	PARAMETER_MTU = 10,
	PARAMETER_BUCKET = 127,
};

/* The message, each service and each parameter have a header alike, with a length in words. */
struct part {
	uint8_t number, flags;
	struct span body;
};

static struct part get_part(struct span *rest)
{
	struct part part = { .number = get_u8(rest) };

	part.flags = get_u8(rest);
	part.body = get_span(rest, 4UL * get_u16(rest));
	return part;
}

static void put_header(struct buffer *buffer, uint8_t number, uint16_t words)
{
	put_u32(buffer, (uint32_t)number << 24 | words);
}

static struct span bucket_of(struct span body)
{
	struct part message = get_part(&body), service = get_part(&message.body);
	struct part bucket = get_part(&service.body);

	bucket.body.bad |=
		bucket.number != PARAMETER_BUCKET || bucket.body.size != 4UL * BUCKET_WORDS;
	return bucket.body;
}

bool intserv_read_rate(struct span body, uint64_t *rate)
{
	struct span bucket = bucket_of(body);

	*rate = get_rate(&bucket);
	return !bucket.bad;
}

static size_t begin_bucket(struct buffer *buffer, enum object_type type, uint8_t service)
{
	size_t start = object_begin(buffer, type);

	put_header(buffer, 0, BUCKET_WORDS + 2);
	put_header(buffer, service, BUCKET_WORDS + 1);
	put_header(buffer, PARAMETER_BUCKET, BUCKET_WORDS);
	return start;
}

/* RFC 2210, 3.1. The peak is the rate too, since some routers read the bandwidth there. */
void intserv_put_tspec(struct buffer *buffer, uint64_t rate)
{
	size_t start = begin_bucket(buffer, OBJECT_TSPEC, SERVICE_GENERAL);

	put_rate(buffer, rate);
	put_rate(buffer, 8ULL * MAX_PACKET);
	put_rate(buffer, rate);
	put_u32(buffer, MIN_POLICED);
	put_u32(buffer, MAX_PACKET);
	object_end(buffer, start);
}

/* RFC 2210, 3.2.1 */
void intserv_put_flowspec(struct buffer *buffer, struct span tspec)
{
	size_t start = begin_bucket(buffer, OBJECT_FLOWSPEC, SERVICE_CONTROLLED_LOAD);

	get_span(&tspec, OBJECT_HEADER_SIZE);
	put_span(buffer, bucket_of(tspec));
	object_end(buffer, start);
}

/* RFC 2210, 3.3.2 and 3.3.4 */
void intserv_put_new_adspec(struct buffer *buffer)
{
	static const uint32_t parameters[][2] = { { PARAMETER_HOPS, 0 },
						  { PARAMETER_BANDWIDTH, FLOAT_INFINITY },
						  { PARAMETER_LATENCY, 0 },
						  { PARAMETER_MTU, UINT32_MAX } };
	const int count = sizeof(parameters) / sizeof(*parameters);
	size_t start = object_begin(buffer, OBJECT_ADSPEC);

	put_header(buffer, 0, 2 * count + 2);
	put_header(buffer, SERVICE_GENERAL, 2 * count);
	for (int i = 0; i < count; i++) {
		put_header(buffer, parameters[i][0], 1);
		put_u32(buffer, parameters[i][1]);
	}
	put_header(buffer, SERVICE_CONTROLLED_LOAD, 0);
	object_end(buffer, start);
}

/* RFC 2215, 3. The link's latency is not known, and a minimum may be put too low. */
static void compose(struct buffer *field, const struct part *parameter, uint64_t rate, uint32_t mtu)
{
	struct span as_number = parameter->body, as_rate = parameter->body;
	uint32_t number = get_u32(&as_number);

	if (parameter->number == PARAMETER_HOPS)
		put_u32(field, number + 1);
	else if (parameter->number == PARAMETER_MTU && mtu < number)
		put_u32(field, mtu);
	else if (parameter->number == PARAMETER_BANDWIDTH &&
		 (get_rate(&as_rate) > rate || as_rate.bad))
		put_rate(field, rate);
}

void intserv_put_adspec(struct buffer *buffer, struct span adspec, uint64_t rate, uint32_t mtu)
{
	uint8_t *copy = buffer->start + buffer->size;
	struct span rest = adspec, services;

	put_span(buffer, adspec);
	get_span(&rest, OBJECT_HEADER_SIZE);
	services = get_part(&rest).body;
	while (services.size && !buffer->full) {
		uint8_t *flags = copy + (services.at - adspec.at) + 1;
		struct part service = get_part(&services);

		/* RFC 2210, 3.3: a service that this router does not offer gets its break bit. */
		if (service.number != SERVICE_GENERAL &&
		    service.number != SERVICE_CONTROLLED_LOAD) {
			*flags |= BREAK_BIT;
			continue;
		}
		while (service.body.size) {
			struct part parameter = get_part(&service.body);
			struct buffer field = { .room = parameter.body.size };

			if (field.room != sizeof(uint32_t))
				continue;
			field.start = copy + (parameter.body.at - adspec.at);
			compose(&field, &parameter, rate, mtu);
		}
	}
}
