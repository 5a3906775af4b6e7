// SPDX-License-Identifier: GPL-2.0
#include "show.h"

void print_mac(enum print_style style, const char *key, const struct reply *reply,
	       enum teplane_attr type)
{
	char text[VALUE_TEXT_SIZE];

	if (reply->attrs[type])
		print_string(style, key,
			     format_mac(mnl_attr_get_payload(reply->attrs[type]), text));
}

void print_interface(enum print_style style, const char *key, const struct reply *reply,
		     enum teplane_attr type)
{
	if (type == TEPLANE_A_DEVICE || reply->attrs[type])
		print_name(style, key, reply_interface(reply, type));
}

void print_address(enum print_style style, const char *key, const struct reply *reply,
		   enum teplane_attr type)
{
	char text[VALUE_TEXT_SIZE];
	struct teplane_address address;

	if (!reply->attrs[type])
		return;
	address = reply_address(reply, type);
	print_string(style, key, format_address(&address, text));
}

void print_time(enum print_style style, const char *key, const struct reply *reply,
		enum teplane_attr type)
{
	char text[VALUE_TEXT_SIZE];

	if (print_is_json())
		print_number(style, key, reply_u32(reply, type));
	else
		print_string(style, key, format_time(reply_u32(reply, type), text));
}

void print_u32(enum print_style style, const char *key, const struct reply *reply,
	       enum teplane_attr type)
{
	print_number(style, key, reply_u32(reply, type));
}

void print_rate(enum print_style style, const char *key, const struct reply *reply,
		enum teplane_attr type)
{
	uint64_t rate = reply_u64(reply, type);
	char text[VALUE_TEXT_SIZE];

	if (rate && print_is_json())
		print_number(style, key, rate);
	else if (rate)
		print_string(style, key, format_rate(rate, text));
}

void print_percent(enum print_style style, const char *key, const struct reply *reply,
		   enum teplane_attr type)
{
	char text[VALUE_TEXT_SIZE];

	print_decimal(style, key, format_percent(reply_u32(reply, type), text));
}

void print_fraction(enum print_style style, const char *key, const struct reply *reply,
		    enum teplane_attr type)
{
	char text[VALUE_TEXT_SIZE];

	print_decimal(style, key, format_fraction(reply_u32(reply, type), text));
}
