// SPDX-License-Identifier: GPL-2.0
#include "show.h"
#include "lib/value.h"
#include "tectl/cli/interface.h"

void print_u32(enum print_style style, const char *key, uint32_t value)
{
	print_number(style, key, value);
}

void print_time(enum print_style style, const char *key, uint32_t value)
{
	char text[VALUE_TEXT_SIZE];

	if (print_is_json())
		print_number(style, key, value);
	else
		print_string(style, key, format_time(value, text));
}

void print_percent(enum print_style style, const char *key, uint32_t value)
{
	char text[VALUE_TEXT_SIZE];

	print_decimal(style, key, format_percent(value, text));
}

void print_fraction(enum print_style style, const char *key, uint32_t value)
{
	char text[VALUE_TEXT_SIZE];

	print_decimal(style, key, format_fraction(value, text));
}

void print_mac(enum print_style style, const char *key, const uint8_t mac[6])
{
	char text[VALUE_TEXT_SIZE];

	print_string(style, key, format_mac(mac, text));
}

void print_prefix(enum print_style style, const char *key, const struct teplane_address *prefix)
{
	char text[VALUE_TEXT_SIZE];

	print_string(style, key, format_prefix(prefix, text));
}

void print_interface(enum print_style style, const char *key, uint32_t value)
{
	if (value)
		print_name(style, key, interface_name(value));
}

void print_rate(enum print_style style, const char *key, uint64_t rate)
{
	char text[VALUE_TEXT_SIZE];

	if (rate && print_is_json())
		print_number(style, key, rate);
	else if (rate)
		print_string(style, key, format_rate(rate, text));
}

void print_address(enum print_style style, const char *key, const struct teplane_address *address)
{
	char text[VALUE_TEXT_SIZE];

	if (address->size)
		print_string(style, key, format_address(address, text));
}

void print_traffic(const struct teplane_traffic *traffic)
{
	print_number(PRINT_KEYED, "packets", traffic->packets);
	print_number(PRINT_KEYED, "bytes", traffic->bytes);
}
