// SPDX-License-Identifier: GPL-2.0
#include "put.h"

int put_value(struct words *words, struct request *request, enum teplane_attr type,
	      const char *what, value_parser *parse, uint32_t min, uint32_t max)
{
	const char *text;
	uint32_t value;

	if (words_text(words, what, &text) || parse(what, text, min, max, &value))
		return STATUS_USAGE;
	request_put_u32(request, type, value);
	return STATUS_DONE;
}

int put_number(struct words *words, struct request *request, enum teplane_attr type,
	       const char *what, uint32_t min, uint32_t max)
{
	return put_value(words, request, type, what, parse_number, min, max);
}

int put_time(struct words *words, struct request *request, enum teplane_attr type, const char *what,
	     uint32_t min_ms, uint32_t max_ms)
{
	return put_value(words, request, type, what, parse_time, min_ms, max_ms);
}

int put_choice(struct words *words, struct request *request, enum teplane_attr type,
	       const char *what, names choices)
{
	uint32_t value;

	if (words_choice(words, what, choices, &value))
		return STATUS_USAGE;
	request_put_u32(request, type, value);
	return STATUS_DONE;
}

int put_interface(struct words *words, struct request *request, enum teplane_attr type,
		  const char *what)
{
	const char *name;

	if (words_interface(words, what, &name))
		return STATUS_USAGE;
	request_put_interface(request, type, name);
	return STATUS_DONE;
}

int put_address(struct words *words, struct request *request, enum teplane_attr type,
		const char *keyword)
{
	struct teplane_address address;
	const char *text;

	if (words_text(words, "address", &text) || parse_address(keyword, text, &address))
		return STATUS_USAGE;
	request_mention(request, keyword, text);
	mnl_attr_put(request->message, type, address.size, address.bytes);
	return STATUS_DONE;
}

int put_rate(struct words *words, struct request *request)
{
	const char *text;
	uint64_t rate;

	if (words_text(words, "rate", &text) || parse_rate("rate", text, &rate))
		return STATUS_USAGE;
	mnl_attr_put_u64(request->message, TEPLANE_A_RATE, rate);
	return STATUS_DONE;
}
